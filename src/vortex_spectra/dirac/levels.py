"""Run one solver on one problem, with its share of the tolerance."""

from collections.abc import Callable
from importlib import import_module
from typing import TypeVar

import numpy as np

from vortex_spectra.dirac.problem import Levels, RadialProblem
from vortex_spectra.dirac.window import CeilingTooLowError, Window, find_window
from vortex_spectra.errors import ConvergenceError

METHODS = ("galerkin", "pruefer", "second_order")
#: The levels above the wanted ones that a window holds, at each attempt.
SPARE_LEVELS = (2, 8, 40)
#: Rounding leaves no solver an honest error below this.
SMALLEST_TOLERANCE = 3e-13

Result = TypeVar("Result")


def find_levels(problem: RadialProblem, count: int, tol: float, method: str) -> Levels:
    """Return the lowest positive levels, with the solver's own error only."""
    solve: Callable[[RadialProblem, Window, float], Levels]
    solve = import_module(f"vortex_spectra.dirac.{method}.solver").solve
    return run_solver(problem, count, tol, method, solve)


def run_solver(
    problem: RadialProblem,
    count: int,
    tol: float,
    method: str,
    solve: Callable[[RadialProblem, Window, float], Result],
) -> Result:
    """Call a solver on ever wider windows until one holds the levels, or name the failure."""
    try:
        if tol < SMALLEST_TOLERANCE:
            raise ConvergenceError(f"rounding allows no tol below {SMALLEST_TOLERANCE:g}")
        for spare in SPARE_LEVELS:
            try:
                with np.errstate(all="ignore"):
                    window = find_window(problem, count, spare)
                    return solve(problem, window, _solver_share(problem, window, tol))
            except CeilingTooLowError:
                continue
        raise ConvergenceError("the levels lie far above their semiclassical estimates")
    except (ConvergenceError, np.linalg.LinAlgError) as cause:
        raise ConvergenceError(
            f"The {method} solver missed tol = {tol:g} for {problem}: {cause}."
        ) from None


def quick_inherited_error(problem: RadialProblem, window: Window) -> float:
    """Bound the relative error that any level inherits from the metric.

    To first order δE = ∫[2UV δB + E (U² + V²) δN/N²] dr. This takes the largest
    errors of N and L, and the virial estimate ∫2|UV| |j|/L dr ≲ (1 + √k) E.
    """
    lapse, circumference = problem.background.uncertainty(window.r)
    k = max(problem.axis_power, problem.cone_power)
    return float(lapse.max() + (1 + np.sqrt(k)) * circumference.max())


def _solver_share(problem: RadialProblem, window: Window, tol: float) -> float:
    share = max(tol - quick_inherited_error(problem, window), tol / 5, SMALLEST_TOLERANCE)
    if not problem.background.user_data:
        return share
    # Digits far below the uncertainty of the data are not worth a refusal.
    typical = np.median(np.add(*problem.background.uncertainty(window.r[window.p2 >= 0])))
    return max(share, min(float(typical) / 30, 1e-5))
