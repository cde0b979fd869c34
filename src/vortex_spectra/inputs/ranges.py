"""The values over which a parameter is scanned: a list, or a range.

A range is written as {from: 0, to: 1, count: 5, scale: linear}. Studies and typed equations both
check their lists and ranges here.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.limits import MAX_CASES

RANGE_ENDS = ("from", "to")
RANGE_KEYS = (*RANGE_ENDS, "count", "scale")
#: The inner values of a range keep this many digits, so that it hits 1 or 0.3 exactly.
RANGE_DIGITS = 14


def checked_list(name: str, values: list[Any]) -> list[Any]:
    """Return the values of a scanned parameter, or refuse a list that is empty or repeats one."""
    if not values:
        raise InputError(f"The list of {name} is empty.")
    if len(set(values)) < len(values):
        raise InputError(f"The list of {name} repeats a value.")
    return values


def checked_range(
    name: str, span: Mapping[str, Any], read_number: Callable[[str, Any], Any]
) -> dict[str, Any]:
    """Return a range with all of `RANGE_KEYS`, or refuse it.

    Args:
        name: The parameter that is scanned.
        span: The range as the user wrote it.
        read_number: Converts a number that may still be text, given its name and its value.
    """
    if extra := [key for key in span if key not in RANGE_KEYS]:
        raise InputError(f"The range of {name} has the {unknown('key', extra[0], RANGE_KEYS)}.")
    if missing := [key for key in (*RANGE_ENDS, "count") if key not in span]:
        raise InputError(f"The range of {name} needs the key {missing[0]}.")
    start, stop = (checks.finite(name, read_number(name, span[key])) for key in RANGE_ENDS)
    count = checks.whole("count", read_number("count", span["count"]), 2, MAX_CASES)
    scale = checks.one_of("scale", span.get("scale", "linear"), ("linear", "log"))
    if start == stop:
        raise InputError(f"The ends of the range of {name} must differ, but both are {start:g}.")
    if scale == "log" and min(start, stop) <= 0:
        raise InputError(f"A log range of {name} needs positive ends, not {min(start, stop):g}.")
    return {"from": start, "to": stop, "count": count, "scale": scale}


def range_value(span: Mapping[str, Any], index: int) -> float:
    """Return the value with this index, from 0, of a range that has been checked."""
    start, stop, fraction = span["from"], span["to"], Fraction(index, span["count"] - 1)
    if fraction in (0, 1):
        return float(stop if fraction else start)
    if span["scale"] == "log":
        value = start * (stop / start) ** float(fraction)
    else:
        # Exact arithmetic on the decimals as written. With ends such as 1/3, zero is still missed.
        first, last = Fraction(repr(start)), Fraction(repr(stop))
        value = float(first + (last - first) * fraction)
        if abs(value) <= 10.0**-RANGE_DIGITS * min(abs(start), abs(stop)):
            value = 0.0
    # Adding zero turns -0.0 into 0.0.
    return float(f"{value:.{RANGE_DIGITS}g}") + 0.0


def range_values(span: Mapping[str, Any]) -> list[float]:
    """Return all values of a range that has been checked."""
    return [range_value(span, index) for index in range(span["count"])]
