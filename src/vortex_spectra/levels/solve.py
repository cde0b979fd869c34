"""Run one solver on one particle, with the part of the tolerance that is left for it."""

from collections.abc import Callable

import numpy as np

from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.levels.boost import boosted_levels
from vortex_spectra.levels.inherited import solver_budget, spinning_budget
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.spinning import spinning_system
from vortex_spectra.solvers import trial_energy
from vortex_spectra.solvers.energies import too_many_levels
from vortex_spectra.solvers.levels import (
    Result,
    Solver,
    clear_of_continuum,
    naming_failures,
    no_levels,
    run_solver,
)
from vortex_spectra.solvers.system import Levels
from vortex_spectra.solvers.window import Window

#: Takes a particle with `rotation`, a number of levels and a tolerance, and solves it directly.
Scan = Callable[[Particle, int | None, float], Levels]


class _TrialError(Exception):
    """A static solve has failed, with a message that already names the solver and the particle."""


def run(
    particle: Particle, count: int | None, tol: float, method: str, solve: Solver[Result]
) -> tuple[Result, Window]:
    """Return a solver's result and its window. The solver gets `tol` less the inherited error."""

    def within_budget(_: object, window: Window, tol: float) -> Result:
        require_no_unknown_wells(particle, window)
        return solve(particle.system, window, solver_budget(particle, window, tol))

    return run_solver(particle.system, count, tol, method, within_budget)


def find_levels(
    particle: Particle,
    count: int | None,
    tol: float,
    method: str,
    solve: Solver[Levels],
    scan: Scan | None = None,
) -> tuple[Levels, Window | None]:
    """Find a particle's levels with one solver.

    Args:
        particle: The problem.
        count: How many levels are wanted, or None for all below the continuum.
        tol: The relative error to meet, the inherited error included.
        method: The solver's name, for messages.
        solve: The solver of a static system.
        scan: The solver's own way with `rotation`, if it has one. Otherwise it iterates on a
            trial energy.

    Returns:
        The levels, with the solver's own error only, and their window if they share one.
    """
    if not particle.system.gap.is_open:
        return no_levels(), None
    if particle.needs_trial_energy:
        if count is None and np.isinf(spinning_system(particle).bounds[1]):
            raise too_many_levels(None)
        if scan is not None:
            return scan(particle, count, spinning_budget(particle, tol)), None
        return _by_trial_energies(particle, count, tol, method, solve), None
    if method == "pruefer":
        boosted = boosted_levels(particle, count, lambda x, k: run(x, k, tol, method, solve)[0])
        if boosted:
            return boosted.levels, None
    levels, window = run(particle, count, tol, method, solve)
    return clear_of_continuum(particle.system, levels), window


def _by_trial_energies(
    particle: Particle, count: int | None, tol: float, method: str, solve: Solver[Levels]
) -> Levels:
    """Return the levels on a spinning string, from the static levels that a solver finds."""
    system = spinning_system(particle)

    def at_trial(energy: float, count: int | None, tol: float) -> Levels:
        try:
            return find_levels(system.static(energy), count, tol, method, solve)[0]
        except (InputError, ConvergenceError) as cause:
            trial = particle.sign * energy
            raise _TrialError(f"{cause} That was at the trial energy {trial:.6g}.") from None

    try:
        with naming_failures(particle, method, tol):
            return clear_of_continuum(system, trial_energy.solve(system, count, tol, at_trial))
    except _TrialError as failure:
        raise ConvergenceError(str(failure)) from None


def require_no_unknown_wells(particle: Particle, window: Window) -> None:
    """Refuse if levels may lie in wells of a user's function that are not known.

    A bounded function makes no wells where a trap has already ended the window.
    """
    for cutoff in particle.cutoffs:
        if cutoff.restless and (window.r[-1] > cutoff.radius or np.isinf(cutoff.size)):
            raise cutoff.refusal("and levels may lie out there")
