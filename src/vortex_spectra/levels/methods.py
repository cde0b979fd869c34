"""Find the levels of one particle by the solver that a direct call names, or by all of them.

This module imports every solver. So no job of the workflow uses it, or each would rerun with all.
"""

import numpy as np

from vortex_spectra.errors import ConvergenceError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.levels.agreement import PREFERRED, compare, require_agreement
from vortex_spectra.levels.default_solver import solution_by
from vortex_spectra.levels.solution import Solution
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.galerkin import solver as galerkin
from vortex_spectra.solvers.pruefer import scan as pruefer
from vortex_spectra.solvers.second_order import solver as second_order

SOLVERS = {solver.name: solver for solver in (galerkin.SOLVER, pruefer.SOLVER, second_order.SOLVER)}


def solve(particle: Particle, levels: int | None, method: str, tol: float) -> Solution:
    """Check the options of a public call, and find a particle's levels with the chosen solver.

    Args:
        particle: The problem.
        levels: How many levels are wanted, or None for all below the continuum.
        method: The name of a solver, or "all" to run each and require that they agree.
        tol: The relative error to meet.
    """
    count = checks.level_count("levels", levels)
    tol, method = checks.tolerance("tol", tol), checks.one_of("method", method, (*SOLVERS, "all"))
    if method == "all":
        return _cross_validated(particle, count, tol)
    return solution_by(SOLVERS[method], particle, count, tol)


def _cross_validated(particle: Particle, count: int | None, tol: float) -> Solution:
    """Run every solver that applies, and return the preferred one's levels if they all agree."""
    solutions, refusals = {}, []
    for method in PREFERRED:
        try:
            solutions[method] = solve(particle, count, method, tol)
        except ConvergenceError as refusal:
            refusals.append(refusal)
    if not solutions:
        raise refusals[0]
    answers = {}
    for method, solution in solutions.items():
        n, energy, error = solution.levels
        answers[method] = {"n": n, "energy": particle.sign * energy, "error": error}
        answers[method]["failure"] = np.full(len(n), None)
    comparison = compare(answers, [], "energy", dict.fromkeys(answers, tol))
    require_agreement(comparison, "energy", answers, lambda _: str(particle))
    for cause in refusals:
        warn(f"A solver is missing from the comparison. {cause}")
    return next(iter(solutions.values()))
