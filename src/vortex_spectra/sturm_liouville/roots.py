"""Find the root of F(E) = n in each bracket, and its error.

F is the Pruefer phase in units of π, which `Steps.phase` computes on one mesh, and E the energy.

All levels are iterated at once, by the secant method with bisection as a fallback. Bisection is
needed where F jumps by 1, as it does for a state that lives in another well than the matching
point.

The roots are found on one mesh, and again on steps of half the length. The second result is far
more accurate, so their difference bounds its error. A third search, with the equation's coefficient
and its boundary values moved by bounds on their rounding, gives the error that rounding causes.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.sturm_liouville.mismatch import Steps

#: Bisection alone would reach rounding in half of these.
MAX_ITERATIONS = 200
#: How often the steps may be halved.
MAX_HALVINGS = 4
#: The iteration aims at this fraction of the tolerance, or of the default tolerance if that is
#: less.
ROOT_FRACTION = 0.01
DEFAULT_TOLERANCE = 1e-10
#: A secant gives the slope at the root if F is this close to n at both of its points.
NEAR = 0.05
#: F is straight this close to n, unless it jumps there.
STRAIGHT = 1e-6
#: The rounding error of F for each square root of the number of steps.
PHASE_ROUNDING = 3e-16
#: The rounding error of an eigenvalue, relative to itself.
ENERGY_ROUNDING = 2e-15
#: The factor on the measured changes. At a cusp halving the steps gains as little as a factor 3.
ERROR_MARGIN = 1.5
#: The tolerance is relative to |E|, but at least to this fraction of the spacing of the levels.
SPACING_FRACTION = 1e-3


class Brackets(NamedTuple):
    """Ranges of E that each hold one level. Every attribute has an entry for each level."""

    n: Array
    low: Array
    high: Array
    #: An estimate of the level, and of |dF/dE| there.
    guess: Array
    slope: Array

    def take(self, chosen: Array | slice) -> "Brackets":
        """Return some of the brackets."""
        return Brackets(*(column[chosen] for column in self))

    def scale(self) -> Array:
        """Return an energy that is typical of each level, even if the level is zero."""
        smaller = np.minimum(np.abs(self.low), np.abs(self.high))
        is_at_zero = self.low * self.high <= 0
        return np.maximum(smaller, is_at_zero * SPACING_FRACTION * np.abs(self.guess).max())


class Roots(NamedTuple):
    """The roots on one mesh. Every attribute has an entry for each level."""

    energies: Array
    #: |dF/dE|, and whether it was measured near the root. It is not where F jumps.
    slopes: Array
    has_slope: Array
    #: The error in E that the iteration has left.
    residuals: Array


def _phase_rounding(steps: Steps) -> float:
    """Return the rounding error of F. The two ends and the final angles count as ten steps."""
    return float(PHASE_ROUNDING * np.sqrt(len(steps.length) + 10))


def find_roots(
    steps: Steps, brackets: Brackets, sign: int, tol: float, previous: Roots | None = None
) -> Roots:
    """Solve F(E) = n in each bracket.

    Args:
        steps, brackets: The phase, and where its roots lie.
        sign: +1 if F rises with E at these roots, and -1 if it falls.
        tol: The relative tolerance of the levels.
        previous: The roots on other steps. Without them the iteration stops one evaluation
            early, when it predicts that it has converged, since the finer mesh will test that.
    """
    count = len(brackets.n)
    roots = Roots(np.empty(count), np.empty(count), np.empty(count, bool), np.empty(count))
    x, slope, has_slope, _ = previous or (brackets.guess, brackets.slope, np.zeros(count, bool), 0)
    precision = ROOT_FRACTION * min(tol, DEFAULT_TOLERANCE)
    least_goal = 1e-16 * brackets.scale()
    # On another mesh a root may lie just outside its bracket.
    padding = 100 * precision * np.abs(x) if previous else 0
    limits = brackets.low - padding, brackets.high + padding
    # `todo` has the indices of the unfinished levels. The arrays of the loop hold only those.
    (low, high), todo = limits, np.arange(count)
    last_x, last_value = np.full((2, count), np.nan)
    # The lengths of the last two steps. As in Brent's method, a step must halve the older one.
    strides = np.full((2, count), np.inf)
    noise = _phase_rounding(steps)
    for _ in range(MAX_ITERATIONS):
        value = sign * steps.phase(x, brackets.n[todo])
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        secant = (value - last_value) / (x - last_x)
        # A secant through two values that differ by little more than rounding says nothing.
        is_usable = (secant > 0) & (np.abs(value - last_value) > 1000 * noise)
        slope = np.where(is_usable, secant, slope)
        is_near = np.maximum(np.abs(value), np.abs(last_value)) < NEAR
        has_slope = np.where(is_usable, is_near, has_slope)
        step = -value / slope
        # The error in E at which a level is done.
        goal = np.maximum(max(precision, 4e-16) * np.abs(x), least_goal[todo])
        # The secant method's next error is about this step times the previous value of F - n.
        remainder = np.abs(step) * (1 if previous else np.fmin(np.abs(last_value), 1))
        has_converged = has_slope & (np.abs(value) < STRAIGHT) & (remainder <= goal + noise / slope)
        is_done = has_converged | (high - low <= goal)
        has_no_root = (
            is_done & ~has_converged & ((low == limits[0][todo]) | (high == limits[1][todo]))
        )
        if has_no_root.any():
            # The bracket has closed on one of its ends, where F was never seen to change its sign.
            todo = todo[has_no_root]
            break
        width = (high - low) / 2 + noise / brackets.slope[todo]
        results = (
            np.where(has_converged, x + step, (low + high) / 2),
            slope,
            has_converged,
            np.where(has_converged, np.abs(step) / 10 + noise / slope, width),
        )
        for column, result in zip(roots, results, strict=True):
            column[todo] = result
        if is_done.all():
            return roots
        # A step of at least half the goal closes the bracket on a jump of F.
        trial = x + np.copysign(np.maximum(np.abs(step), goal / 2), step)
        is_trusted = (trial > low) & (trial < high) & (np.abs(trial - x) < strides[0] / 2)
        trial = np.where(is_trusted, trial, _middle(low, high))
        keep = ~is_done
        strides = np.array([strides[1], np.abs(trial - x)])[:, keep]
        last_x, last_value, x = x[keep], value[keep], trial[keep]
        low, high, slope, has_slope, todo = (y[keep] for y in (low, high, slope, has_slope, todo))
    raise ConvergenceError(f"the phase has no clean root for n = {brackets.n[todo[0]]}")


def _middle(low: Array, high: Array) -> Array:
    """Return the middle of each bracket, in ratio if it spans decades."""
    spans_decades = (low * high > 0) & (high - low > 8 * np.minimum(np.abs(low), np.abs(high)))
    return np.where(spans_decades, np.sign(low) * np.sqrt(np.abs(low * high)), (low + high) / 2)


def converge(steps: Steps, brackets: Brackets, sign: int, tol: float) -> tuple[Array, Array]:
    """Return the levels and their errors, halving the steps until the errors meet the tolerance.

    The arguments are those of `find_roots`.

    Raises:
        ConvergenceError: A level still misses the tolerance after `MAX_HALVINGS`.
    """
    coarse = find_roots(steps, brackets, sign, tol)
    energies, errors = np.empty((2, len(brackets.n)))
    todo = np.arange(len(brackets.n))
    for halving in range(1, MAX_HALVINGS + 1):
        unfinished = brackets.take(todo)
        shifted = find_roots(steps.biased(1), unfinished, sign, tol, coarse)
        steps = steps.halved()
        fine = find_roots(steps, unfinished, sign, tol, coarse)
        sizes = np.abs(fine.energies)
        change = np.abs(fine.energies - coarse.energies)
        rounding = np.abs(shifted.energies - coarse.energies)
        error = ERROR_MARGIN * (change + rounding) + fine.residuals + ENERGY_ROUNDING * sizes
        # A level at zero has no relative error. Rounding alone may keep it from the stricter aim.
        spacing = np.maximum(fine.has_slope / fine.slopes, brackets.scale()[todo])
        fraction = SPACING_FRACTION if halving < 2 else 1
        is_missed = error > tol * np.maximum(sizes, fraction * spacing)
        energies[todo], errors[todo] = fine.energies, error
        if not is_missed.any():
            return energies, errors
        todo, coarse = todo[is_missed], Roots(*(column[is_missed] for column in fine))
    worst = todo[np.argmax(errors[todo] / np.abs(energies[todo]))]
    raise ConvergenceError(
        f"level n = {brackets.n[worst]} at {energies[worst]:.10g} has the error "
        f"{errors[worst]:.1e}, which misses tol = {tol:g}. Rounding in the coefficients is the "
        "likely cause: avoid differences of large terms in the equation, or raise tol"
    )
