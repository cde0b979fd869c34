"""Write a number with the digits that it has, or that its error allows."""

import math
from decimal import Decimal

import numpy as np

#: The decimal digits that every float holds.
FLOAT_DIGITS = 15


def significant(value: float, digits: int) -> str:
    """Write a value with exactly so many significant digits."""
    return f"{value:#.{digits}g}".replace(".e", "e").removesuffix(".")


def as_it_is(value: float, digits: int) -> str:
    """Write a value to at most so many digits, and add no zero that it does not have."""
    if not np.isfinite(value):
        return "--" if np.isnan(value) else "infinite"
    if is_short(value, digits):
        return f"{value + 0.0:.{FLOAT_DIGITS}g}"
    return significant(value, min(digits, FLOAT_DIGITS))


def last_place(value: float) -> float:
    """Return a unit in the last decimal place that a value has, such as 0.01 for 1.73."""
    if not np.isfinite(value):
        return 0.0
    return 10.0 ** int(Decimal(f"{value:.{FLOAT_DIGITS}g}").as_tuple().exponent)


def is_short(value: float, digits: int = FLOAT_DIGITS - 2) -> bool:
    """Tell whether a value has no more than so many digits, as one that was rounded has."""
    return float(f"{value:.{digits}g}") == float(f"{value:.{FLOAT_DIGITS}g}")


def rounded_up(size: float) -> float:
    """Round a bound up to one significant digit."""
    unit = 10.0 ** math.floor(math.log10(max(size, 1e-300)))
    return math.ceil(size / unit) * unit


def to_error(value: float, error: float, digits: int | None = None) -> str:
    """Write a value down to the first digit of its error, with that digit in brackets: 1.0052(3).

    The digit is rounded up, and covers the rounding of the value as well. If
    `digits` significant digits end well above the error, there are only those, and no bracket.
    """
    if not np.isfinite(value):
        return "--" if np.isnan(value) else "infinite"
    error = max(error, 2e-16 * abs(value), 1e-300)
    place = math.floor(math.log10(error))
    if digits and value:
        last = math.floor(math.log10(abs(value))) - digits + 1
        if place < last - 1:
            return significant(value, digits)
        place = max(place, last)
    while True:
        digit = math.ceil((error + abs(round(value, -place) - value)) / 10.0**place - 1e-9)
        if digit <= 9:
            break
        place += 1
    rounded = round(value, -place) + 0.0
    if 0 < abs(rounded) < 1e-4 or place > 0:
        power = math.floor(math.log10(abs(rounded))) if rounded else place
        return f"{rounded / 10.0**power:.{max(power - place, 0)}f}({digit})e{power:+d}"
    return f"{rounded:.{-place}f}({digit})"


def beside(computed: float, printed: str) -> str:
    """Write a computed value in the form of the printed one, with two more digits."""
    if np.isnan(computed):
        return ""
    mantissa, has_power, _ = printed.partition("e")
    decimals = len(mantissa.partition(".")[2])
    return f"{computed:.{decimals + 1}e}" if has_power else f"{computed:.{decimals + 2}f}"
