"""Checks of single arguments.

Most take the argument's `name` and its `value`. They return the value as a plain Python number or
text, or raise an InputError that names the argument. Each `Parameter` declares one of them.
"""

import math
import os
import reprlib
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_ABS_J, MAX_LEVELS, MAX_SCALE
from vortex_spectra.inputs.quantities import strip_units

#: An angle may pass a whole turn by this fraction, as 2 pi does when it is typed as 6.2832.
TURN_MARGIN = 1e-3
#: The minus sign and the en dash.
TYPESET_MINUS = "\u2212\u2013"
#: Added to the refusal of a list where one number is needed.
SCAN_HINT = " For several values use vs.scan, as in scan({'kind': 'cone', 'b': [0.7, 1]}, omega=1)."


def brief(value: object) -> str:
    """Quote a value for a message, at a cost and a length that do not grow with its size."""
    quoter = reprlib.Repr()
    quoter.maxlevel, quoter.maxstring, quoter.maxother = 2, 90, 90
    try:
        return quoter.repr(value)
    except ValueError:
        return "a number too long to print"


def ascii_minus(text: str) -> str:
    """Replace the minus signs that a PDF or a word processor puts for a hyphen."""
    return text.translate(dict.fromkeys(map(ord, TYPESET_MINUS), "-"))


def from_text(text: str) -> float:
    """Read a decimal number that is written as 0.5, 5e-1 or 1/2."""
    numerator, slash, denominator = ascii_minus(text).partition("/")
    try:
        return float(numerator) / (float(denominator) if slash else 1)
    except (ValueError, ZeroDivisionError):
        hint = " Write a list in brackets, and a decimal with a point." if "," in text else ""
        raise InputError(f"{brief(text)} is not a number such as 0.5, 1e-8 or 1/2.{hint}") from None


def finite(name: str, value: object) -> float:
    """Accept any finite real number, but no text and no truth value."""
    if type(value) is float and math.isfinite(value):
        return value
    value = strip_units(name, value)
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        is_list = isinstance(value, Collection) and not isinstance(value, str)
        hint = SCAN_HINT if is_list else ""
        raise InputError(f"{name} must be a number, not {brief(value)}.{hint}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        hint = " A masked value counts as nan." if math.isnan(number) else ""
        raise InputError(f"{name} must be finite, not {number}.{hint}")
    return number


def is_zero(value: object) -> bool:
    """Tell whether a value is the number 0, or a study's list of values that are all 0."""
    members = value if isinstance(value, list) else [value]
    return all(isinstance(x, Real) and float(x) == 0 for x in members)


def positive(name: str, value: object) -> float:
    """Accept a finite number above zero."""
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}.")
    return number


def scale(name: str, value: object) -> float:
    """Accept a length or an energy, which must be positive and neither huge nor tiny."""
    number = positive(name, value)
    if not 1 / MAX_SCALE <= number <= MAX_SCALE:
        raise InputError(
            f"{name} must lie from {1 / MAX_SCALE:g} to {MAX_SCALE:g}, not {number:g}. "
            "Measure lengths in a unit near the size of the core or the state."
        )
    return number


def scale_or_zero(name: str, value: object) -> float:
    """Accept zero, or a number that `scale` accepts."""
    number = non_negative(name, value)
    return scale(name, number) if number else number


def coupling(name: str, value: object) -> float:
    """Accept the strength of a coupling: any number whose powers do not overflow."""
    number = finite(name, value)
    if abs(number) > MAX_SCALE:
        raise InputError(f"|{name}| may be at most {MAX_SCALE:g}, not {abs(number):g}.")
    return number


def coefficient(name: str, value: object) -> float:
    """Accept the factor of a power of r, whose size may go as the cube of a scale."""
    number = finite(name, value)
    if abs(number) > MAX_SCALE**3:
        raise InputError(f"|{name}| may be at most {MAX_SCALE**3:g}, not {abs(number):g}.")
    return number


def non_negative(name: str, value: object) -> float:
    """Accept a finite number that is zero or positive."""
    number = finite(name, value)
    if number < 0:
        raise InputError(f"{name} must be zero or positive, not {number:g}.")
    return number


def whole(name: str, value: object, least: int, most: int) -> int:
    """Accept a whole number from `least` to `most`."""
    number = finite(name, value)
    if not (number.is_integer() and least <= number <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {number:g}.")
    return int(number)


def level_count(name: str, value: object) -> int | None:
    """Accept the number of levels to find. None or "all" asks for every one, and gives None."""
    if value is None or (isinstance(value, str) and value == "all"):
        return None
    return whole(name, value, 1, MAX_LEVELS)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Accept one of these words."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {brief(value)}.")
    return value


def path(name: str, value: object) -> str:
    """Accept the path of a file, and return it as text."""
    if not isinstance(value, str | os.PathLike) or "\0" in os.fsdecode(value):
        raise InputError(f"{name} must be the path of a file, not {brief(value)}.")
    return os.fsdecode(value)


def half_integer(name: str, value: object) -> float:
    """Accept an angular momentum j: a multiple of 1/2, within the limit on |j|."""
    number = finite(name, value)
    if (2 * number) % 1:
        raise InputError(f"{name} must be a multiple of 1/2, not {number:g}.")
    if abs(number) > MAX_ABS_J:
        raise InputError(f"|{name}| may be at most {MAX_ABS_J}, not {abs(number):g}.")
    return number


def sign(name: str, value: object) -> int:
    """Accept +1 or -1."""
    number = finite(name, value)
    if number not in (1, -1):
        raise InputError(f"{name} must be +1 or -1, not {number:g}.")
    return int(number)


def angle(name: str, value: object) -> float:
    """Accept an angle in radians. One beyond a whole turn is probably in degrees."""
    number = finite(name, strip_units(name, value, "rad"))
    if abs(number) > 2 * math.pi * (1 + TURN_MARGIN):
        raise InputError(f"{name} are in radians, from -2 pi to 2 pi, and {number:g} is not.")
    return number


def tolerance(name: str, value: object) -> float:
    """Accept a relative error between 0 and 1."""
    tol = finite(name, value)
    if not 0 < tol < 1:
        raise InputError(f"{name} is relative and must lie between 0 and 1, not {tol:g}.")
    return tol


def real_array(name: str, value: object, expected: str) -> Array:
    """Accept real numbers in any shape, and return an array. `expected` words the refusal."""
    numbers = strip_units(name, value)
    with suppress(TypeError, ValueError):
        if not np.iscomplexobj(numbers):
            return np.asarray(numbers, dtype=float)
    raise InputError(f"{name} must be {expected}, not {brief(value)}.")


def radii(r: ArrayLike) -> Array:
    """Accept a radius or an array of radii, and return an array."""
    values = real_array("r", r, "a number or an array of numbers")
    bad = ~(np.isfinite(values) & (values >= 0))
    if bad.any():
        raise InputError(f"r must be finite and not negative, not {values[bad].flat[0]:g}.")
    return values
