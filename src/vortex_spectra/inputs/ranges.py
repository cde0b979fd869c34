"""The values of a range, which is written as {from: 0, to: 1, count: 5, scale: linear}."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any


def range_value(span: Mapping[str, Any], index: int) -> float:
    """Return the value with this index of a range that has been checked."""
    start, stop, fraction = span["from"], span["to"], Fraction(index, span["count"] - 1)
    if fraction in (0, 1):
        return float(stop if fraction else start)
    if span["scale"] == "log":
        value = start * (stop / start) ** float(fraction)
    else:
        # Exact arithmetic on the decimals as written. With ends such as 1/3, zero is still missed.
        first, last = Fraction(repr(start)), Fraction(repr(stop))
        value = float(first + (last - first) * fraction)
        if abs(value) <= 1e-14 * min(abs(start), abs(stop)):
            value = 0.0
    # Without this a range that should pass through 1 or 0.3 would just miss it.
    return float(f"{value:.14g}") + 0.0
