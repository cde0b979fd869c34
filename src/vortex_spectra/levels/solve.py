"""Run one solver on one particle, with the part of the tolerance that is left for it."""

import numpy as np

from vortex_spectra.levels.follow import follow
from vortex_spectra.levels.inherited import solver_budget
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import Result, Solver, clear_of_continuum, no_levels, run_solver
from vortex_spectra.solvers.system import Levels
from vortex_spectra.solvers.window import Window


def run(
    particle: Particle, count: int | None, tol: float, method: str, solve: Solver[Result]
) -> tuple[Result, Window]:
    """Return a solver's result and its window. The solver gets `tol` less the inherited error."""

    def within_budget(_: object, window: Window, tol: float) -> Result:
        _require_calm(particle, window)
        return solve(particle.system, window, solver_budget(particle, window, tol))

    return run_solver(particle.system, count, tol, method, within_budget)


def find_levels(
    particle: Particle, count: int | None, tol: float, method: str, solve: Solver[Levels]
) -> tuple[Levels, Window | None]:
    """Return the levels, with the solver's own error only. A continuum without a gap has none."""
    if not particle.system.gap.is_open:
        return no_levels(), None
    if particle.needs_trial_energy:

        def at_trial(trial: Particle, count: int | None, tol: float) -> Levels:
            return find_levels(trial, count, tol, method, solve)[0]

        return follow(particle, count, tol, at_trial), None
    levels, window = run(particle, count, tol, method, solve)
    return clear_of_continuum(particle.system, levels), window


def _require_calm(particle: Particle, window: Window) -> None:
    """Refuse before the solve if levels may lie in wells of a user's function that are not known.

    A bounded function makes no wells where a trap has already ended the window.
    """
    for cutoff in particle.cutoffs:
        if cutoff.restless and (window.r[-1] > cutoff.radius or np.isinf(cutoff.size)):
            raise cutoff.refusal("and levels may lie out there")
