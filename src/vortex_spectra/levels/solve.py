"""Run one solver on one particle, with the part of the tolerance that is left for it.

`tol` is always the relative error that the user asked for. It must cover both the solver's error
and the error that a level inherits from the background. This module imports no solver, so that a
job of the workflow depends only on the one that it passes in.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.levels.boost import boosted_levels
from vortex_spectra.levels.inherited import solver_budget
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.spinning import spinning_system
from vortex_spectra.solvers.energies import too_many_levels
from vortex_spectra.solvers.interface import Solver
from vortex_spectra.solvers.levels import (
    Result,
    WindowTask,
    clear_of_continuum,
    naming_failures,
    no_levels,
    run_solver,
)
from vortex_spectra.solvers.system import Levels
from vortex_spectra.solvers.window import Window


class Solved(NamedTuple):
    """The levels that a solver found, with any by-products that save work later."""

    #: Their errors are the solver's alone.
    levels: Levels
    #: The energies and radii within which they were solved, if they share one such window.
    window: Window | None = None
    #: The mean spin s of each state, if a boost gave the levels.
    spins: Array | None = None


class _TrialError(Exception):
    """A static solve has failed, with a message that already names the solver and the particle."""


def find_levels(particle: Particle, count: int | None, tol: float, solver: Solver) -> Solved:
    """Find a particle's lowest `count` levels, or for None all below the continuum."""
    if not particle.system.gap.exists:
        return Solved(no_levels())
    if particle.needs_trial_energy:
        return Solved(_energy_dependent_levels(particle, count, tol, solver))

    def at_rest(particle: Particle, count: int) -> Levels:
        return run(particle, count, tol, solver.name, solver.solve)[0]

    # Levels with a momentum kz may follow by a Lorentz boost from those at rest. The other solvers
    # take no such shortcut, and so check the boost on the coupled equations.
    if solver.name == "pruefer" and (boosted := boosted_levels(particle, count, at_rest)):
        return Solved(boosted.levels, spins=boosted.spins)
    levels, window = run(particle, count, tol, solver.name, solver.solve)
    return Solved(clear_of_continuum(particle.system, levels), window)


def run(
    particle: Particle, count: int | None, tol: float, method: str, solve: WindowTask[Result]
) -> tuple[Result, Window]:
    """Call `solve` as `run_solver` does, but with `tol` less the expected inherited error.

    Returns:
        What `solve` returns, and the window in which it succeeded.
    """

    def within_budget(_: object, window: Window, tol: float) -> Result:
        require_no_unknown_wells(particle, window)
        return solve(particle.system, window, solver_budget(particle, window, tol))

    return run_solver(particle.system, count, tol, method, within_budget)


def _energy_dependent_levels(
    particle: Particle, count: int | None, tol: float, solver: Solver
) -> Levels:
    """Return the levels of a particle whose coefficients depend on E, as on a spinning string."""
    system = spinning_system(particle)
    if count is None and np.isinf(system.bounds[1]):
        raise too_many_levels(None)

    def solve_static(energy: float, count: int | None, tol: float) -> Levels:
        try:
            return find_levels(system.static(energy), count, tol, solver).levels
        except (InputError, ConvergenceError) as cause:
            trial = particle.sign * energy
            raise _TrialError(f"{cause} That was at the trial energy {trial:.6g}.") from None

    try:
        with naming_failures(particle, solver.name, tol):
            levels = solver.solve_energy_dependent(system, count, tol, solve_static)
    except _TrialError as failure:
        raise ConvergenceError(str(failure)) from None
    return clear_of_continuum(system, levels)


def require_no_unknown_wells(particle: Particle, window: Window) -> None:
    """Refuse if a user's function oscillates on past its cutoff, where wells could hold levels.

    Such a cutoff is `restless`, and its `size` is the function's magnitude beyond it. A bounded
    function makes no wells where a trap has already ended the window.
    """
    for cutoff in particle.cutoffs:
        if cutoff.restless and (window.r[-1] > cutoff.radius or np.isinf(cutoff.size)):
            raise cutoff.refusal("and levels may lie out there")
