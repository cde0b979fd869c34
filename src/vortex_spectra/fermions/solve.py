"""Run one solver on one fermion, with its share of the tolerance."""

import numpy as np

from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.inherited import solver_share
from vortex_spectra.solvers.levels import Result, Solver, clear_of_continuum, no_levels, run_solver
from vortex_spectra.solvers.system import Levels
from vortex_spectra.solvers.window import Window


def run(
    fermion: Fermion, count: int | None, tol: float, method: str, solve: Solver[Result]
) -> tuple[Result, Window]:
    def share(_: object, window: Window, tol: float) -> Result:
        _require_calm(fermion, window)
        return solve(fermion, window, solver_share(fermion, window, tol))

    return run_solver(fermion, count, tol, method, share)


def find_levels(
    fermion: Fermion, count: int | None, tol: float, method: str, solve: Solver[Levels]
) -> tuple[Levels, Window | None]:
    """Return the levels, with the solver's own error only. A continuum without a gap has none."""
    if not fermion.gap.is_open:
        return no_levels(), None
    levels, window = run(fermion, count, tol, method, solve)
    return clear_of_continuum(fermion, levels), window


def _require_calm(fermion: Fermion, window: Window) -> None:
    """Refuse before the solve if levels may lie in wells of a user's function that are not known.

    A bounded function makes no wells where a trap has already ended the window.
    """
    for cutoff in fermion.cutoffs:
        if cutoff.restless and (window.r[-1] > cutoff.radius or np.isinf(cutoff.size)):
            raise cutoff.refusal("and levels may lie out there")
