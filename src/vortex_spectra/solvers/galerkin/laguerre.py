"""Choose a Laguerre basis: one that is enlarged until the levels settle, or the paper's fixed one.

`pencil.py` expands the components U and V of a state in functions φ, and diagonalises the resulting
pair of matrices, the *pencil*. A function of U whose image (∂ + B) φ has no partner among the
functions of V pays no kinetic energy, and turns up as a spurious state near E = M. So in a
*balanced* basis V gets more functions than U, which leaves the positive branch clean.

B is the coefficient of `solvers/system.py`, and p the local wavenumber. The *window* is the
estimate of the energies and radii at which the wanted states live. A `Stretch` maps the radius to
the functions' argument y.
"""

import numpy as np

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.galerkin.basis import Stretch, axis_indices, turning_point
from vortex_spectra.solvers.galerkin.pencil import BULK, TAIL_START, Basis, Pencil
from vortex_spectra.solvers.system import Levels, RadialSystem, with_neighbours
from vortex_spectra.solvers.window import DECAY, Window, WindowError

#: The rounding of a Rayleigh quotient, relative to E.
QUOTIENT_ROUNDING = 2e-13
#: The energy in the last fifth of the basis times this bounds all that lies beyond it, even if
#: the terms fall only as a power of their number.
TRUNCATION_MARGIN = 5
#: A basis that is too small grows by this factor, which about doubles its cost.
GROWTH = 1.3
#: The weights of the logarithmic term, against the linear one, that are tried.
LOGARITHM_WEIGHTS = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3])[:, None]
#: Beyond p, a state's Gaussian holds wavenumbers up to this over the oscillator's length.
GAUSSIAN_WAVES = 2.5
#: The core adds wavenumbers up to this over its radius.
CORE_WAVES = 7
#: The basis has at least this many functions more than there are levels.
SPARE_FUNCTIONS = 8
#: V gets two more functions than U, and another for every so many of those.
ONE_MORE_IN = 12
#: This far in y past its turning point, the last function of a fixed basis has died out.
TAIL_LENGTH = 3


def converge(
    system: RadialSystem, window: Window, tol: float, most: int
) -> tuple[Levels, Pencil] | None:
    """Enlarge the basis until the last fifth of it holds no energy that matters.

    The error of a level is estimated from that part of its own state, so no second basis is needed.

    Returns:
        The levels and their pencil, or None if they need more than `most` functions for U.

    Raises:
        WindowError: A wanted level lies above the window.
    """
    count, alpha = len(window.energies.guesses), max(axis_indices(system))
    stretch, size = _choose_stretch(system, window)
    size = max(size, count + SPARE_FUNCTIONS)
    while size <= most:
        basis = Basis(
            sizes=(size, size + 2 + size // ONE_MORE_IN),
            stretch=stretch.scaled(turning_point(alpha, BULK * size)),
            r_max=float(window.r[-1] / TAIL_START),
        )
        pencil = Pencil(system, basis)
        states = pencil.branch(1)[: count + 1]
        energy = pencil.energies(states)
        # One more state is kept, as a level inherits the error of a neighbour that may pass it.
        error = with_neighbours(energy, TRUNCATION_MARGIN * pencil.truncation_energies(states))
        energy, error = energy[:count], error[:count] + QUOTIENT_ROUNDING * energy[:count]
        if (error <= tol * energy).all():
            if energy[-1] > window.energies.ceiling:
                raise WindowError
            return Levels(np.arange(count), energy, error), pencil
        size = int(GROWTH * size) + 2
    return None


def _choose_stretch(system: RadialSystem, window: Window) -> tuple[Stretch, int]:
    """Return the map of the window onto 0 < y < 1 that needs the fewest functions, and how many.

    A basis of some size reaches out to its turning point Y, with Y² ≈ 4 size. If Y y(r) is its
    argument, it resolves wavenumbers up to Y² y' √(1 - y²). That must exceed the states' own at
    every radius.
    """
    # The last two radii are left out, since 1 - y² vanishes at the end.
    r, end, core = window.r[:-2], window.r[-1], system.core_radius
    # The wavenumber that must be resolved at each radius, which matters less as the states decay.
    largest_p2 = window.p2[0, :-2]  # The largest over the energies, in channel 0.
    wanted = np.sqrt(np.maximum(largest_p2, 0)) + GAUSSIAN_WAVES * np.sqrt(system.gaussian)
    wanted += CORE_WAVES / np.hypot(r, core)
    wanted *= np.sqrt(np.maximum(1 - window.decay[:-2] / DECAY, 0))
    weights, core = (LOGARITHM_WEIGHTS, core) if np.isfinite(core) else (LOGARITHM_WEIGHTS[:1], 1.0)
    # Each weight gives a candidate for the stretch. The arrays below are as [candidate, r].
    linear = 1 / (end * (1 + weights * np.arcsinh(end / core)))
    logarithmic = linear * end * weights
    y = linear * r + logarithmic * np.arcsinh(r / core)
    dy = linear + logarithmic / np.hypot(r, core)
    sizes = (wanted / (dy * np.sqrt(1 - y * y))).max(axis=1) / 4
    best = sizes.argmin()
    return Stretch(linear[best, 0], logarithmic[best, 0], core), int(sizes[best])


def fixed_pencil(system: RadialSystem, size: int, r_max: float | None, balanced: bool) -> Pencil:
    """Diagonalise the paper's basis, whose one length is 1/√(Mω), for both branches at once.

    Args:
        system: The paper's oscillator.
        size: The number of functions for each of U and V.
        r_max: The radius at which all integrals are cut, or None for no cut.
        balanced: Whether U gets one more function if it dominates on the axis. Otherwise the last
            function of V has no partner, and becomes a spurious state near E = -aM.

    Raises:
        ConvergenceError: The system has a further coupling, so that its tail is no Gaussian.
    """
    if not system.gaussian:
        raise ConvergenceError(
            f"A fixed Galerkin basis suits only one channel with a Gaussian tail, not {system}."
        )
    scale = float(np.sqrt(system.gaussian))
    reach = (turning_point(max(axis_indices(system)), size) + TAIL_LENGTH) / (scale * TAIL_START)
    upper_size = size + 1 if balanced and system.axis.upper_leads[0] else size
    basis = Basis(
        sizes=(upper_size, size),
        stretch=Stretch(scale),
        r_max=reach if r_max is None else r_max,
        cut=r_max is not None,
    )
    return Pencil(system, basis)
