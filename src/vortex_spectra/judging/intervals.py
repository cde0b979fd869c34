"""Interval arithmetic on arrays, for the formulas of a claim.

Each step of a formula is given a lower and an upper bound that enclose its true value, whatever the
errors of the columns and of rounding. Unlike a few trial points, an enclosure sees a pole, a root
or a kink that lies inside the errors. All rows of a table are evaluated at once.

A bound of NaN says that there is no real value. Infinite bounds say that nothing is known, as for
0/0 or an overflow. A condition is [1, 1] if it surely holds, [0, 0] if it surely does not, and
[0, 1] otherwise.
"""

import ast
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.language import (
    ARITHMETIC,
    COMPARISONS,
    CONNECTIVES,
    CONSTANTS,
    FUNCTIONS,
    Operation,
    apply_to_arrays,
)

#: The relative rounding error of a typed number, and of one arithmetic operation.
EPSILON = float(np.finfo(float).eps)
#: NumPy's elementary functions are good to four units in the last place.
ELEMENTARY_ERROR = 4 * EPSILON
#: SciPy's special functions are good to this, even at large arguments.
SPECIAL_ERROR = 1e-13
#: Small multiples of this step, such as n + 1/2, have so few bits that arithmetic on them is exact.
EXACT_STEP = 2.0**-10
LARGEST_EXACT = 2.0**16


class Interval(NamedTuple):
    """A value as computed, and bounds on the true one. Each is a scalar, or of shape (rows,)."""

    value: Array
    low: Array
    high: Array

    @property
    def radius(self) -> Array:
        """The larger distance from the value to a bound."""
        with np.errstate(invalid="ignore"):
            radius = np.maximum(self.value - self.low, self.high - self.value)
        return np.where(np.isinf(self.low) | np.isinf(self.high), np.inf, radius)

    @property
    def has_zero(self) -> Array:
        """Whether the true value may be 0."""
        return np.asarray((self.low <= 0) & (self.high >= 0))


#: A lower and an upper bound.
Bounds = tuple[Any, Any]


def around(value: Any, error: Any = 0.0) -> Interval:
    """Return the interval value ± error."""
    value = np.asarray(value, float)
    return Interval(value, value - error, value + error)


def is_exact(x: Any) -> Array:
    """Tell which numbers are labels such as 3 or -1/2, which a float holds without rounding."""
    return np.asarray((np.abs(x) < LARGEST_EXACT) & (np.rint(x / EXACT_STEP) == x / EXACT_STEP))


def enclose(formula: Formula, names: Mapping[str, Interval]) -> list[Interval]:
    """Return the enclosure of each step of a formula. The last is its result."""
    steps: list[Interval] = []
    with np.errstate(all="ignore"):
        for action, arguments in formula.steps:
            # A step is an operation on earlier steps, a name, or a number.
            if isinstance(action, Operation):
                steps.append(apply(action, *(steps[i] for i in arguments)))
            elif isinstance(action, str):
                steps.append(names[action] if action in names else around(CONSTANTS[action]))
            else:
                steps.append(around(action))
    return steps


def apply(operation: Operation, *arguments: Interval) -> Interval:
    """Return the enclosure of one operation of the formula language."""
    with np.errstate(all="ignore"):
        if operation in _SELECTIONS:
            low, high = _SELECTIONS[operation](*arguments)
        else:
            low, high = _rounded_outward(operation, arguments)
        value = operation.value(*(x.value for x in arguments))
        # Rounding can take the computed value out of a domain that the true one is in.
        value = np.clip(np.where(np.isnan(value), (low + high) / 2, value), low, high)
    return Interval(value, low, high)


def _rounded_outward(operation: Operation, arguments: tuple[Interval, ...]) -> Bounds:
    """Return the bounds of an operation, widened by the rounding of its arguments and result.

    Arithmetic on small labels such as n + 1/2 does not round, and is not widened.
    """
    rule, error = _RULES[operation]
    are_exact = [(x.low == x.high) & is_exact(x.low) for x in arguments]
    widened = [
        Interval(x.value, *_widen(x.low, x.high, np.where(exact, 0, EPSILON)))
        for x, exact in zip(arguments, are_exact, strict=True)
    ]
    low, high = rule(*widened)
    stays_exact = np.all(np.broadcast_arrays(*are_exact, low == high, is_exact(low)), axis=0)
    low, high = _widen(low, high, np.where(stays_exact & (operation in _ALGEBRAIC), 0, error))
    is_unreal = np.any(np.broadcast_arrays(*(np.isnan(x.low) for x in arguments)), axis=0)
    return np.where(is_unreal, np.nan, low), np.where(is_unreal, np.nan, high)


def _widen(low: Array, high: Array, relative: Array) -> Bounds:
    """Move both bounds outward. A lower bound that has overflowed becomes finite again."""
    largest = np.finfo(float).max
    low, high = np.minimum(low, largest), np.maximum(high, -largest)
    return low * (1 - np.sign(low) * relative), high * (1 + np.sign(high) * relative)


def _hull(*values: Array, unknown: Any = False) -> Bounds:
    """Return the least and the greatest value, or ±inf where one is NaN or `unknown` is true."""
    stacked = np.array(np.broadcast_arrays(*values))
    unknown = unknown | np.isnan(stacked).any(axis=0)
    low, high = stacked.min(axis=0), stacked.max(axis=0)
    return np.where(unknown, -np.inf, low), np.where(unknown, np.inf, high)


def _corners(function: Callable[[Any, Any], Any], x: Interval, y: Interval) -> list[Array]:
    """Return a function of two arguments at the four combinations of their bounds."""
    return [function(u, v) for u in (x.low, x.high) for v in (y.low, y.high)]


def _divide(x: Interval, y: Interval) -> Bounds:
    return _hull(*_corners(np.divide, x, y), unknown=y.has_zero)


def _power(x: Interval, y: Interval) -> Bounds:
    """Bound x to the power y. A negative base has a real power only for a whole exponent."""
    is_whole = (y.low == y.high) & (y.low == np.rint(y.low))
    base = Interval(x.value, *(np.where(is_whole, end, np.maximum(end, 0)) for end in x[1:]))
    may_be_whole = ~is_whole & (np.floor(y.high) >= y.low) & (x.low < 0)
    at_zero = np.where(x.has_zero & (y.low > 0), 0.0, base.low**y.low)
    has_pole = x.has_zero & (y.low < 0)
    low, high = _hull(*_corners(np.power, base, y), at_zero, unknown=has_pole | may_be_whole)
    is_unreal = (x.high < 0) & ~is_whole & ~may_be_whole
    return np.where(is_unreal, np.nan, low), np.where(is_unreal, np.nan, high)


def _monotonic(name: str, x: Interval, domain: Bounds = (-np.inf, np.inf)) -> Bounds:
    """Bound a monotonic function. A part of x outside its domain is put down to error."""
    ends = [FUNCTIONS[name].value(np.clip(end, *domain)) for end in (x.low, x.high)]
    is_unreal = (x.high < domain[0]) | (x.low > domain[1])
    low, high = _hull(*ends)
    return np.where(is_unreal, np.nan, low), np.where(is_unreal, np.nan, high)


def _absolute(x: Interval) -> Bounds:
    low, high = np.abs(x.low), np.abs(x.high)
    return np.where(x.has_zero, 0.0, np.minimum(low, high)), np.maximum(low, high)


def _even(name: str, x: Interval) -> Bounds:
    """Bound an even function that is monotonic on each side of 0."""
    return _monotonic(name, Interval(x.value, *_absolute(x)))


def _oscillating(name: str, x: Interval) -> Bounds:
    """Bound a function whose value and slope are at most 1 in size. Its error is absolute."""
    centre = FUNCTIONS[name].value((x.low + x.high) / 2)
    radius = (x.high - x.low) / 2 + EPSILON * np.abs(x.high)
    radius = radius + (SPECIAL_ERROR if name.startswith("j") else 0)
    return np.fmax(centre - radius, -1), np.fmin(centre + radius, 1)


def _tangent(x: Interval) -> Bounds:
    low, high = np.tan(x.low), np.tan(x.high)
    return _hull(low, high, unknown=(x.high - x.low > np.pi / 2) | (low > high))


def _hyperbolic_cotangent(x: Interval) -> Bounds:
    return _hull(1 / np.tanh(x.low), 1 / np.tanh(x.high), unknown=x.has_zero)


def _gamma(x: Interval) -> Bounds:
    """Bound Γ. Between two poles log|Γ| is convex, so below its ends and above its tangent."""
    gamma = FUNCTIONS["gamma"]
    at_low = gamma.value(x.low)
    slope = np.abs(gamma.derivatives[0](apply_to_arrays, x.low) / at_low)
    on_tangent = np.where(np.isinf(at_low), at_low, at_low * np.exp(-slope * (x.high - x.low)))
    has_pole = np.floor(np.minimum(x.high, 0)) >= x.low
    return _hull(at_low, gamma.value(x.high), on_tangent, unknown=has_pole)


def _factorial(x: Interval) -> Bounds:
    return _gamma(apply(ARITHMETIC[ast.Add], x, around(1.0)))


def _compare(relation: Any, x: Interval, y: Interval) -> Bounds:
    """Bound the truth of a comparison, whose `relation` is a class such as `ast.Lt`.

    Two typed numbers that differ only by rounding, as 0.3 in a range may, are equal.
    """
    are_points = (x.low == x.high) & (y.low == y.high)
    equal = are_points & np.isclose(x.low, y.low, rtol=ELEMENTARY_ERROR, atol=0)
    less, greater = (x.high < y.low) & ~equal, (x.low > y.high) & ~equal
    at_most, at_least = (x.high <= y.low) | equal, (x.low >= y.high) | equal
    surely_true, surely_false = {
        ast.Lt: (less, at_least),
        ast.LtE: (at_most, greater),
        ast.Gt: (greater, at_most),
        ast.GtE: (at_least, less),
        ast.Eq: (equal, less | greater),
        ast.NotEq: (less | greater, equal),
    }[relation]
    return 1.0 * surely_true, 1.0 - surely_false


def _where(condition: Interval, x: Interval, y: Interval) -> Bounds:
    """Bound x where the condition surely holds, y where it surely fails, and else both."""
    either = _hull(x.low, x.high, y.low, y.high)
    cases = [condition.low > 0, condition.high <= 0]
    low = np.select(cases, [x.low, y.low], either[0])
    high = np.select(cases, [x.high, y.high], either[1])
    return low, high


def _by_ends(function: Callable[..., Any], *arguments: Interval) -> Bounds:
    """Bound a function that rises with each argument, and does not round."""
    return function(*(x.low for x in arguments)), function(*(x.high for x in arguments))


#: Takes an interval for each argument of an operation, and returns the bounds of its result.
Rule = Callable[..., Bounds]

#: The operations that only pick among their arguments, and so do not round.
_SELECTIONS: dict[Operation, Rule] = {
    ARITHMETIC[ast.USub]: lambda x: (-x.high, -x.low),
    ARITHMETIC[ast.UAdd]: lambda x: (x.low, x.high),
    FUNCTIONS["abs"]: _absolute,
    FUNCTIONS["sign"]: partial(_by_ends, np.sign),
    FUNCTIONS["min"]: partial(_by_ends, np.minimum),
    FUNCTIONS["max"]: partial(_by_ends, np.maximum),
    FUNCTIONS["where"]: _where,
    CONNECTIVES[ast.And]: partial(_by_ends, lambda x, y: 1.0 * ((x > 0) & (y > 0))),
    CONNECTIVES[ast.Or]: partial(_by_ends, lambda x, y: 1.0 * ((x > 0) | (y > 0))),
    **{operation: partial(_compare, relation) for relation, operation in COMPARISONS.items()},
}
#: The monotonic functions, each with the interval on which it is real.
_DOMAINS = {
    **dict.fromkeys(("exp", "expm1", "sinh", "tanh", "arctan", "arcsinh"), (-np.inf, np.inf)),
    **dict.fromkeys(("erf", "erfc", "i1"), (-np.inf, np.inf)),
    **dict.fromkeys(("sqrt", "log", "log10", "k0", "k1"), (0, np.inf)),
    **dict.fromkeys(("arcsin", "arccos", "arctanh"), (-1, 1)),
    "log1p": (-1, np.inf),
    "arccosh": (1, np.inf),
}
_FUNCTION_RULES: dict[str, Rule] = {
    **{name: partial(_monotonic, name, domain=domain) for name, domain in _DOMAINS.items()},
    **{name: partial(_even, name) for name in ("cosh", "sech", "i0")},
    **{name: partial(_oscillating, name) for name in ("sin", "cos", "j0", "j1")},
    "tan": _tangent,
    "coth": _hyperbolic_cotangent,
    "gamma": _gamma,
    "factorial": _factorial,
}
_SPECIAL = ("erf", "erfc", "j0", "j1", "i0", "i1", "k0", "k1", "gamma", "factorial")
#: For each operation that rounds, the bounds of its result and its relative error.
_RULES: dict[Operation, tuple[Rule, float]] = {
    ARITHMETIC[ast.Add]: (lambda x, y: _hull(x.low + y.low, x.high + y.high), EPSILON),
    ARITHMETIC[ast.Sub]: (lambda x, y: _hull(x.low - y.high, x.high - y.low), EPSILON),
    ARITHMETIC[ast.Mult]: (lambda x, y: _hull(*_corners(np.multiply, x, y)), EPSILON),
    ARITHMETIC[ast.Div]: (_divide, EPSILON),
    ARITHMETIC[ast.Pow]: (_power, ELEMENTARY_ERROR),
    **{
        FUNCTIONS[name]: (rule, SPECIAL_ERROR if name in _SPECIAL else ELEMENTARY_ERROR)
        for name, rule in _FUNCTION_RULES.items()
    },
}
#: If one of these turns exact numbers into an exact number, it has not rounded.
_ALGEBRAIC = {*ARITHMETIC.values(), FUNCTIONS["sqrt"], FUNCTIONS["gamma"], FUNCTIONS["factorial"]}
