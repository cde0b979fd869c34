"""Run one solver on one particle, with the part of the tolerance that is left for it."""

import numpy as np

from vortex_spectra.levels import spinning
from vortex_spectra.levels.boost import boosted_levels
from vortex_spectra.levels.inherited import solver_budget, spinning_budget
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
        return _with_rotation(particle, count, tol, method, solve), None
    if method == "pruefer":
        boosted = boosted_levels(particle, count, lambda x, k: run(x, k, tol, method, solve)[0])
        if boosted:
            return boosted.levels, None
    levels, window = run(particle, count, tol, method, solve)
    return clear_of_continuum(particle.system, levels), window


def _with_rotation(
    particle: Particle, count: int | None, tol: float, method: str, solve: Solver[Levels]
) -> Levels:
    def at_trial(static: Particle, count: int | None, tol: float) -> Levels:
        return find_levels(static, count, tol, method, solve)[0]

    if method == "pruefer":
        levels = spinning.scanned_levels(particle, count, spinning_budget(particle, tol))
    else:
        levels = spinning.iterated_levels(particle, count, tol, method, at_trial)
    spinning.require_well_posed_levels(particle, levels, count)
    return levels


def _require_calm(particle: Particle, window: Window) -> None:
    """Refuse before the solve if levels may lie in wells of a user's function that are not known.

    A bounded function makes no wells where a trap has already ended the window.
    """
    for cutoff in particle.cutoffs:
        if cutoff.restless and (window.r[-1] > cutoff.radius or np.isinf(cutoff.size)):
            raise cutoff.refusal("and levels may lie out there")
