"""Write a number as text, with the digits that it has or that its error allows.

Every table writes its cells here: those in LaTeX, on a web page and in the terminal. The texts are
plain, such as 1.0052(3)e-6 or < 2e-9, and `typeset.py` turns them into LaTeX. A decimal place is
given by its power of ten, so the second decimal is the place -2.
"""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

#: The decimal digits that every float holds.
FLOAT_DIGITS = 15
#: The decimal digits that tell any two floats apart.
ALL_DIGITS = 17
#: The least relative error that is printed, about the spacing of floats.
FLOAT_ERROR = 2e-16
#: What stands for a value that does not exist.
MISSING = "--"
#: A size of zero is taken as this, so that it has a logarithm.
TINY = 1e-300
#: A smaller number is written with a power of ten, as Python's format "g" does.
LEAST_FIXED_POINT = 1e-4
#: An error that passes a whole digit by less than this does so only by the rounding of floats.
DIGIT_SLACK = 1e-9


def format_as(value: Any, specification: str) -> str:
    """Write a cell of a column that has one fixed format. A text stays as it is.

    `specification` is one of Python's, such as ".10f", or "half" for a fraction such as 3/2.
    """
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return MISSING
    return f"{2 * value:g}/2" if specification == "half" else format(value, specification)


def format_number(value: float, digits: int, error: float = 0.0) -> str:
    """Write a number with no digit that is not known, and pad none with zeros.

    Args:
        value: The number. NaN gives a dash.
        digits: The most significant digits to write.
        error: Its absolute error, or zero if that is not known. It ends the digits, and is not
            printed.
    """
    if not np.isfinite(value):
        return MISSING if np.isnan(value) else "infinite"
    if error > 0 and value != 0:
        # The last place that is written must be worth at least twice the error.
        known_digits = _exponent(value) - math.ceil(math.log10(2 * error)) + 1
        if known_digits < 1:
            return bound(abs(value) + error)
        digits = min(digits, known_digits)
    # Adding zero turns -0 into 0.
    unpadded = f"{value + 0.0:.{FLOAT_DIGITS}g}"
    if len(Decimal(unpadded).as_tuple().digits) <= digits:
        return unpadded
    return _significant(value, min(digits, FLOAT_DIGITS))


def stored_digits(column: Iterable[float]) -> list[int]:
    """Return for each value of a column the significant digits to which the column holds it.

    That is no more digits, and no more decimal places, than the longest value has. So 1.0 beside
    1.7321 may be written 1.0000, and neither gains a digit that a user has rounded away. In a
    column that has all the digits of a float, the count sets no limit.
    """
    values = list(column)
    # Python writes the shortest decimal that gives the same float back.
    decimals = [Decimal(str(x)).normalize().as_tuple() for x in values if np.isfinite(x) and x]
    most_digits = max((len(x.digits) for x in decimals), default=FLOAT_DIGITS)
    # One value in ten ends in a zero by chance, and one in a hundred in two.
    if most_digits >= FLOAT_DIGITS - 2:
        return [ALL_DIGITS] * len(values)
    last_place = min(int(x.exponent) for x in decimals)
    return [
        min(most_digits, _exponent(x) - last_place + 1) if np.isfinite(x) and x else most_digits
        for x in values
    ]


def _exponent(value: float) -> int:
    """Return the power of ten of a number's first digit."""
    return math.floor(math.log10(abs(value)))


def _significant(value: float, digits: int) -> str:
    """Write a value with exactly so many significant digits."""
    return f"{value:#.{digits}g}".replace(".e", "e").removesuffix(".")


def rounded_up(size: float) -> float:
    """Round a bound up to one significant digit."""
    unit = 10.0 ** _exponent(max(size, TINY))
    return math.ceil(size / unit) * unit


def bound(size: float) -> str:
    """Write an upper bound with one digit, rounded up."""
    return f"< {rounded_up(size):.0e}"


def to_error(value: float, error: float, digits: int | None = None) -> str:
    """Write a value down to the first digit of its error, with that digit in brackets: 1.0052(3).

    The digit is rounded up, and covers the rounding of the value as well. If `digits` significant
    digits end well above the error, there are only those, and no bracket.
    """
    if not np.isfinite(value):
        return MISSING if np.isnan(value) else "infinite"
    error = max(error, FLOAT_ERROR * abs(value), TINY)
    place = _exponent(error)
    if digits and value:
        last_wanted = _exponent(value) - digits + 1
        if place < last_wanted - 1:
            return _significant(value, digits)
        place = max(place, last_wanted)
    # Go up one place at a time, until the error and the rounding together take a single digit.
    while True:
        rounded = round(value, -place) + 0.0
        error_digit = math.ceil((error + abs(rounded - value)) / 10.0**place - DIGIT_SLACK)
        if error_digit <= 9:
            break
        place += 1
    is_small = abs(rounded) < LEAST_FIXED_POINT if rounded else place < -ALL_DIGITS
    if is_small or place > 0:
        power = _exponent(rounded) if rounded else place
        return f"{rounded / 10.0**power:.{max(power - place, 0)}f}({error_digit})e{power:+d}"
    return f"{rounded:.{-place}f}({error_digit})"


def beside(computed: float, printed: str) -> str:
    """Write a computed value in the form of the printed one, for a reader to compare the two.

    It gets two more decimals, or one more if the printed one has a power of ten.
    """
    if np.isnan(computed):
        return ""
    mantissa, has_power, _ = printed.partition("e")
    decimals = len(mantissa.partition(".")[2])
    return f"{computed:.{decimals + 1}e}" if has_power else f"{computed:.{decimals + 2}f}"
