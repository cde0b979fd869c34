"""The operations of the formula language in arithmetic of 400 digits.

Floating point cannot tell ν² - 1/4 from -1/4 if ν is below 1e-8, although a level depends on ν
linearly. So `expression` folds constants in this arithmetic, and `exponents` takes limits in it.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import mpmath

#: A context of our own, which leaves the precision of a user's mpmath alone.
mp = mpmath.MPContext()
#: With so many digits, what rounding leaves of 0.1*10 - 1 underflows to zero as a float.
mp.dps = 400
#: An exponential of a larger argument, as in exp(-exp(x)) far away, would take for ever.
LARGEST_ARGUMENT = mp.mpf("1e120")
#: K₀ and K₁ get only this many digits, as with all of them each value would take seconds.
BESSEL_K_DIGITS = 50
#: A float counts as a fraction if it is the rounded value of one with at most this denominator.
LARGEST_DENOMINATOR = 1000

#: A real number of that context. mpmath has no type annotations.
Precise = Any

#: The operations that are cheap for arguments of any size.
_SLOWLY_GROWING: dict[str, Callable[..., Precise]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "where": lambda condition, x, y: x if condition else y,
    **{name: getattr(mp, name) for name in ("sqrt", "log", "log10", "log1p")},
    **{f"arc{name}": getattr(mp, f"a{name}") for name in ("sin", "cos", "tan")},
    **{f"arc{name}": getattr(mp, f"a{name}") for name in ("sinh", "cosh", "tanh")},
}
#: The operations whose cost grows with their last argument.
_EXPONENTIAL: dict[str, Callable[..., Precise]] = {
    "^": operator.pow,
    **{name: getattr(mp, name) for name in ("exp", "expm1", "sin", "cos", "tan", "erf", "erfc")},
    **{name: getattr(mp, name) for name in ("sinh", "cosh", "tanh", "sech", "coth")},
    **{name: getattr(mp, name) for name in ("gamma", "factorial")},
    **{f"{x}{n}": partial(getattr(mp, f"bessel{x}"), n) for x in "ji" for n in (0, 1)},
    **{f"k{n}": mp.workdps(BESSEL_K_DIGITS)(partial(mp.besselk, n)) for n in (0, 1)},
}


@lru_cache(maxsize=256)
def as_meant(value: float) -> Precise:
    """Return the number that a user means by a float: a fraction such as 1/12, or its decimal."""
    if math.isfinite(value):
        fraction = Fraction(value).limit_denominator(LARGEST_DENOMINATOR)
        if float(fraction) == value:
            return mp.mpf(fraction.numerator) / fraction.denominator
    return mp.mpf(repr(float(value)))


def operate(op: str, *operands: Precise) -> Precise:
    """Apply a continuous operation of the formula language. A result that is not real is NaN."""
    function = _SLOWLY_GROWING.get(op)
    if function is None:
        function, last = _EXPONENTIAL[op], operands[-1]
        if abs(last) > LARGEST_ARGUMENT:
            operands = (*operands[:-1], mp.sign(last) * LARGEST_ARGUMENT)
    try:
        result = function(*operands)
    except (ArithmeticError, ValueError):
        # A division by zero, or a pole of the function.
        return mp.nan
    return result if isinstance(result, mp.mpf) else mp.nan
