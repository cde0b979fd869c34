"""Levels from a balanced Laguerre basis, enlarged until they settle.

A function of U whose image (∂ + B) φ has no partner among the functions of V
pays no kinetic energy, and turns up as a pseudo-state near the threshold. So V
gets more functions than U, which leaves the positive branch clean.
"""

import numpy as np

from vortex_spectra.dirac.galerkin.basis import Stretch, axis_indices, turning_point
from vortex_spectra.dirac.galerkin.pencil import BULK, TAIL_START, Basis, Pencil
from vortex_spectra.dirac.problem import Levels, RadialProblem
from vortex_spectra.dirac.window import DECAY, CeilingTooLowError, Window
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.limits import MAX_BASIS_SIZE

ROUNDING = 2e-13
GROWTH = 1.3
#: The weights of the logarithmic term, against the linear one, that are tried.
SHARES = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3])[:, None]


def solve(problem: RadialProblem, window: Window, tol: float) -> Levels:
    return converge(problem, window, tol)[0]


def converge(problem: RadialProblem, window: Window, tol: float) -> tuple[Levels, Pencil]:
    """Return the levels, and the pencil that gave them."""
    count, alpha = len(window.guesses), max(axis_indices(problem))
    stretch, size = _choose_stretch(problem, window)
    size = max(size, count + 8)
    reached = ""
    while size <= MAX_BASIS_SIZE:
        basis = Basis(
            sizes=(size, size + 2 + size // 12),
            stretch=stretch.scaled(turning_point(alpha, BULK * size)),
            r_max=float(window.r[-1] / TAIL_START),
        )
        pencil = Pencil(problem, basis)
        states = pencil.branch(1)[:count]
        energy = pencil.energies(states)
        error = 5 * pencil.truncation_energies(states) + ROUNDING * energy
        if (error <= tol * energy).all():
            if energy[-1] > window.ceiling:
                raise CeilingTooLowError
            return Levels(energy, error), pencil
        reached = f", and reached only {(error / energy).max():.1e}"
        size = int(GROWTH * size) + 2
    raise ConvergenceError(f"it needs more than {MAX_BASIS_SIZE} basis functions{reached}")


def _choose_stretch(problem: RadialProblem, window: Window) -> tuple[Stretch, int]:
    """Return the map of the window onto 0 < y < 1 that needs the fewest functions.

    Stretched out to the turning point Y, with Y² ≈ 4 size, a basis resolves
    wavenumbers up to Y² y' √(1 - y²).
    """
    r, end, core = window.r[:-3], window.r[-1], problem.background.core_radius
    wanted = np.sqrt(np.maximum(window.p2[:-3], 0)) + 2.5 * np.sqrt(problem.confinement)
    wanted += 7 / np.hypot(r, core)
    wanted *= np.sqrt(np.maximum(1 - window.decay[:-3] / DECAY, 0))
    shares, core = (SHARES, core) if np.isfinite(core) else (SHARES[:1], 1.0)
    linear = 1 / (end * (1 + shares * np.arcsinh(end / core)))
    logarithmic = linear * end * shares
    y = linear * r + logarithmic * np.arcsinh(r / core)
    dy = linear + logarithmic / np.hypot(r, core)
    sizes = (wanted / (dy * np.sqrt(1 - y * y))).max(axis=1) / 4
    best = sizes.argmin()
    return Stretch(linear[best, 0], logarithmic[best, 0], core), int(sizes[best])
