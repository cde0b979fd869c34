"""The supplement's checks of the Galerkin basis: its convergence, its states and its stability.

Each public function is one rule of `checks.smk`. It takes a study's solved `backgrounds` (the
metrics) and its configuration, and returns the table for results/checks. A case is one combination
of the study's parameters, and is a Dirac oscillator on one of those backgrounds.

The paper expands each spinor component in Laguerre functions, with the integrals cut at r_max. That
gives a matrix eigenproblem, the pencil. `pencil.branch(±1)` lists its states of that sign of E, in
the order of |E|. With equally many functions for both components, as in the paper, one state is
spurious. A `balanced` basis has one more function, and no such state. Levels from the Pruefer
solver, which uses no basis, serve as the reference.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.collocation import newton
from vortex_spectra.paper.claims.parameters import TEST_OMEGA
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.galerkin.laguerre import fixed_pencil
from vortex_spectra.solvers.levels import run_solver
from vortex_spectra.solvers.pruefer.solver import solve
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import bare_cases, particles

#: The number of levels that the supplement's checks follow.
LEVELS = 3
#: The sizes of the basis in Figure S1, in Laguerre functions per component.
SIZES = range(6, 62, 4)
#: The basis for the densities, if the study fixes none. Its lowest states are converged.
DEFAULT_BASIS: Section = {"size": 40, "r_max": None, "balanced": True}
#: The bases of the stability check: functions per component, and r_max in oscillator lengths.
BASES = {"base": (60, 16.5), "larger_domain": (60, 22.0), "larger_basis": (90, 22.0)}
#: The tolerance of the Pruefer levels that serve as the reference, ten times below the default.
TIGHT_TOL = 1e-11
#: A tolerance far above the default, to show how little the levels depend on it.
LOOSE_TOL = 1e-7


def convergence(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the lowest levels of the first case in ever larger bases of the paper's kind.

    Returns:
        A row for each level `n` and basis `size`, with the energies `galerkin` and `pruefer`.
    """
    oscillator = _first_oscillator(backgrounds, study)
    pruefer = _pruefer_levels(oscillator, TIGHT_TOL)
    frames = []
    for size in SIZES:
        pencil = fixed_pencil(oscillator.system, size, None, balanced=False)
        galerkin = pencil.energies(pencil.branch(1)[:LEVELS])
        columns = {"n": range(LEVELS), "size": size, "galerkin": galerkin, "pruefer": pruefer}
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)


def densities(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the radial densities of the lowest positive states, and of the first negative one.

    In the paper's basis the latter is the spurious state that its leakage filter rejects.
    """
    basis = study["galerkin"] or DEFAULT_BASIS
    oscillator = _first_oscillator(backgrounds, study)
    pencil = fixed_pencil(oscillator.system, basis["size"], basis["r_max"], basis["balanced"])
    states = np.append(pencil.branch(1)[:LEVELS], pencil.branch(-1)[0])
    r = pencil.r_max * np.linspace(1e-9, 1, 200)
    curves = zip(pencil.energies(states), pencil.density(states, r), strict=True)
    return pd.concat(pd.DataFrame({"energy": E, "r": r, "density": rho}) for E, rho in curves)


def stability(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the lowest levels of each case, computed with several numerical settings.

    Returns:
        A row for each case and n, with a column of energies for each setting. `loose` and `tight`
            are Pruefer's at two tolerances, those named in `BASES` are Galerkin's, and
            `longer_vortex` is Pruefer's on a vortex that was solved out to twice the radius.
    """
    frames = []
    for case, oscillator in bare_cases(backgrounds, study):
        columns = {
            "loose": _pruefer_levels(oscillator, LOOSE_TOL),
            "tight": _pruefer_levels(oscillator, TIGHT_TOL),
        }
        # One Galerkin solve of the positive branch's system holds the levels of both signs.
        positive = replace(oscillator, branch="positive")
        for name, (size, lengths) in BASES.items():
            # A state that starts as a high power of r lies further out.
            outward_shift = np.sqrt(2 * oscillator.system.axis.powers[0])
            r_max = (lengths + outward_shift) / np.sqrt(oscillator.confinement)
            pencil = fixed_pencil(positive.system, size, r_max, balanced=True)
            columns[name] = np.abs(pencil.energies(pencil.branch(oscillator.sign)[:LEVELS]))
        longer = replace(oscillator, background=_on_a_longer_grid(oscillator.background))
        columns["longer_vortex"] = _pruefer_levels(longer, TIGHT_TOL)
        frames.append(pd.DataFrame({"case": case, "n": range(LEVELS)} | columns))
    names = ["case", "n", "loose", "tight", *BASES, "longer_vortex"]
    return pd.concat(frames or [pd.DataFrame(columns=names)])


def _on_a_longer_grid(string: Background) -> Background:
    """Solve a vortex again out to twice its outer radius. Return any other background as it is."""
    if not isinstance(string, Vortex):
        return string
    grid = string.state.grid
    # The grid's nodes thin out with the radius, so a quarter more of them keep the accuracy.
    longer = replace(grid, size=grid.size * 5 // 4, end=2 * grid.end)
    state = newton(string.state.on(longer), step_tolerance=1e-9, b=None)
    return Vortex(state, string.error, string.metric_error)


def _first_oscillator(backgrounds: pd.DataFrame, study: Section) -> Oscillator:
    """Return the first case as the paper's plain oscillator, the only one that its basis suits.

    Further couplings are dropped. A particle that is no confined oscillator is replaced by the
    paper's, on the same background.
    """
    _, particle = next(particles(backgrounds, study))
    if not (isinstance(particle, Oscillator) and particle.confinement):
        return Oscillator(particle.background, omega=TEST_OMEGA)
    return Oscillator(
        particle.background, mass=particle.mass, omega=particle.omega, j=particle.j, s=particle.s
    )


def _pruefer_levels(oscillator: Oscillator, tol: float) -> np.ndarray:
    return run_solver(oscillator.system, LEVELS, tol, "pruefer", solve)[0].energy
