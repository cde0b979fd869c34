"""Checks of single arguments. Each returns the clean value or names the fault."""

import math
from collections.abc import Collection
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.limits import MAX_ABS_J, MAX_SCALE


def from_text(text: str) -> float:
    """Read a number that is written as 0.5, 5e-1 or 1/2."""
    numerator, slash, denominator = text.replace("\u2212", "-").partition("/")
    try:
        return float(numerator) / (float(denominator) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not a number such as 0.5, 1e-8 or 1/2.") from None


def finite(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} must be finite, not {number}.")
    return number


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}.")
    return number


def scale(name: str, value: object) -> float:
    """Accept a positive number whose powers neither overflow nor underflow."""
    number = positive(name, value)
    if not 1 / MAX_SCALE <= number <= MAX_SCALE:
        raise InputError(
            f"{name} must lie from {1 / MAX_SCALE:g} to {MAX_SCALE:g}, not {number:g}. "
            "Measure lengths in a unit near the size of the core or the state."
        )
    return number


def non_negative(name: str, value: object) -> float:
    number = finite(name, value)
    if number < 0:
        raise InputError(f"{name} must be zero or positive, not {number:g}.")
    return number


def whole(name: str, value: object, least: int, most: int) -> int:
    number = finite(name, value)
    if not (number.is_integer() and least <= number <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {number:g}.")
    return int(number)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
    return value


def cone_slope(value: object) -> float:
    b = finite("b", value)
    if not 0 < b <= 1:
        raise InputError(f"b must lie in (0, 1], as the deficit angle is 2 pi (1 - b), not {b:g}.")
    return b


def angular_momentum(value: object) -> float:
    j = finite("j", value)
    if (2 * j) % 2 != 1:
        raise InputError(f"j must be half an odd integer, such as 1/2 or -3/2, not {j:g}.")
    if abs(j) > MAX_ABS_J:
        raise InputError(f"|j| may be at most {MAX_ABS_J}, not {abs(j):g}.")
    return j


def spin(value: object) -> int:
    s = finite("s", value)
    if s not in (1, -1):
        raise InputError(f"s must be +1 or -1, not {s:g}.")
    return int(s)


def tolerance(value: object) -> float:
    tol = finite("tol", value)
    if not 0 < tol < 1:
        raise InputError(f"tol is relative and must lie between 0 and 1, not {tol:g}.")
    return tol


def radii(r: ArrayLike) -> Array:
    try:
        values = np.asarray(r, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"r must be a number or an array of numbers, not {r!r}.") from None
    bad = ~(np.isfinite(values) & (values >= 0))
    if bad.any():
        raise InputError(f"r must be finite and not negative, not {values[bad].flat[0]:g}.")
    return values
