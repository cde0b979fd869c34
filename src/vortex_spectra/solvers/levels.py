"""Run one solver on one radial system, in a window that is widened until it holds the levels.

The window is the semiclassical estimate of the energies and radii at which the states live. This
module also has the small operations on `Levels` that the solvers share.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.inputs.limits import MAX_LEVELS_AT_ONCE
from vortex_spectra.solvers.energies import edge_margins
from vortex_spectra.solvers.extent import find_window
from vortex_spectra.solvers.system import (
    Gap,
    Levels,
    NotApplicableError,
    RadialDomain,
    RadialSystem,
    with_neighbours,
)
from vortex_spectra.solvers.window import Window, WindowError

#: The names of the solvers.
METHODS = ("galerkin", "pruefer", "second_order")
#: The levels beyond the wanted ones that a window holds, at each attempt.
SPARE_LEVELS = (2, 8, 40, 200)
#: Rounding leaves no solver an honest error below this.
SMALLEST_TOLERANCE = 3e-13

Result = TypeVar("Result")
#: Takes a system, a window and a tolerance, as `Solver.solve` does, but may return anything.
WindowTask = Callable[[RadialSystem, Window, float], Result]


def run_solver(
    system: RadialSystem, count: int | None, tol: float, method: str, solve: WindowTask[Result]
) -> tuple[Result, Window]:
    """Call a solver on ever wider windows until one holds the levels.

    Args:
        system: The radial system.
        count: How many levels are wanted, or None for all below the continuum.
        tol: The relative error to meet.
        method: The solver's name, for messages.
        solve: The solver, or any other task that raises WindowError if a window is too narrow.

    Returns:
        What the solver returns, and the window in which it succeeded.

    Raises:
        ConvergenceError: The solver missed the tolerance, or does not apply to this system.
    """
    with naming_failures(system, method, tol):
        for spare in SPARE_LEVELS:
            try:
                window = find_window(system, count, spare)
                # The window of levels=None holds two more levels than it expects.
                expected = len(window.energies.guesses) - (0 if count else 2)
                if method != "pruefer" and expected > MAX_LEVELS_AT_ONCE:
                    raise NotApplicableError(f"it finds at most {MAX_LEVELS_AT_ONCE} levels")
                return solve(system, window, tol), window
            except WindowError:
                continue
        raise ConvergenceError("the levels lie far from their semiclassical estimates")


@contextmanager
def naming_failures(problem: object, method: str, tol: float) -> Iterator[None]:
    """Run a solver, and add its name and the problem to the cause of any failure.

    Overflow deep in a barrier is harmless, so NumPy's warnings are off meanwhile.
    """
    try:
        if tol < SMALLEST_TOLERANCE:
            raise ConvergenceError(f"rounding allows no tol below {SMALLEST_TOLERANCE:g}")
        with np.errstate(all="ignore"):
            yield
    except NotApplicableError as cause:
        raise ConvergenceError(
            f"The {method} solver does not apply to {problem}: {cause}."
        ) from None
    except (ConvergenceError, np.linalg.LinAlgError) as cause:
        raise ConvergenceError(
            f"The {method} solver missed tol = {tol:g} for {problem}: {cause}."
        ) from None


def allowed_difference(energy: Array, error: Array, tol: float) -> Array:
    """Return how far one solver's value may be off: its error, or the relative `tol` if more.

    Two solvers agree if they differ by no more than the sum of these.
    """
    return np.fmax(tol * np.abs(energy), error)


def no_levels() -> Levels:
    """Return the empty result, for a system that binds nothing."""
    return Levels(np.empty(0, int), np.empty(0), np.empty(0))


def joined(parts: list[Levels]) -> Levels:
    """Return several sets of levels as one, in the order given."""
    return Levels(*map(np.concatenate, zip(*parts, strict=True)))


def in_order(levels: Levels) -> Levels:
    """Sort levels by energy. Among those that are equal within their errors, the labels ascend."""
    n, energy, error = levels.take(np.argsort(levels.energy))
    is_apart = np.diff(energy, prepend=-np.inf) > error + np.roll(error, 1)
    return Levels(n[np.lexsort((n, np.cumsum(is_apart)))], energy, with_neighbours(energy, error))


def clear_of_continuum(system: RadialDomain, levels: Levels) -> Levels:
    """Drop the levels so near a continuum that one solver might count them and another not."""
    if system.gap == Gap():
        return levels
    lower, upper = edge_margins(system)
    kept = (levels.energy > system.gap.lower + lower) & (levels.energy < system.gap.upper - upper)
    return levels if kept.all() else levels.take(kept)
