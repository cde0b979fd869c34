"""The one gate for all numbers, arrays and values of functions that enter the library.

NumPy would silently drop a unit or a mask. Here a unit is converted if that leaves a pure number,
and is otherwise refused. A masked entry becomes NaN, which the checks refuse as they do any NaN.
We import no package for units, and know their quantities by the methods that they share.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from vortex_spectra.errors import InputError


def strip_units(name: str, value: Any, unit: str = "") -> Any:
    """Return a number, an array or a list with nothing attached, and anything else as it is.

    `unit` is the one in which we want a quantity: none, or "rad" for an angle.
    """
    if isinstance(value, list | tuple):
        return [strip_units(name, member, unit) for member in value]
    if getattr(value, "is_number", False) is True and value.is_real:
        # A number of SymPy's.
        return float(value)
    if hasattr(type(value), "dims") and hasattr(value, "data"):
        # An array of xarray's names its unit in a text, and may wrap any other array.
        if value.attrs.get("units", unit) not in (unit, "", "1", "dimensionless"):
            raise _has_a_unit(name, value.attrs["units"])
        value = value.data
    given = (
        None if hasattr(value, "iloc") else getattr(value, "unit", getattr(value, "units", None))
    )
    if given is not None and not callable(value):
        value = _converted(name, value, given, unit)
    if not hasattr(value, "__array__") or hasattr(value, "columns"):
        return value
    array, mask = np.asarray(value), getattr(value, "mask", False)
    if array.dtype.kind in "mM":
        raise _has_a_unit(name, array.dtype)
    if not callable(mask) and np.any(mask):
        return np.where(mask, np.nan, array)[()]
    return (
        np.array(strip_units(name, array.tolist(), unit), object)[()]
        if array.dtype == object
        else array[()]
    )


def _converted(name: str, quantity: Any, given: Any, unit: str) -> Any:
    for wanted in (unit, ""):
        with suppress(Exception):
            pure = quantity.to(wanted)
            return pure.magnitude if hasattr(pure, "magnitude") else pure.value
    raise _has_a_unit(name, given)


def _has_a_unit(name: str, unit: Any) -> InputError:
    return InputError(
        f"{name} has the unit {unit}, but must be a pure number. Here ħ = c = 1: divide it by your "
        "unit of energy or of length. An angle is in radians."
    )
