"""Strip units and masks from the numbers, arrays and function values that enter the library.

NumPy would silently drop a unit or a mask. Here a unit is converted if that leaves a pure number,
and is otherwise refused. A masked entry becomes NaN, which the checks refuse as they do any NaN.
We import no package for units, and know their quantities by the attributes that they share.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from vortex_spectra.errors import InputError


def strip_units(name: str, value: Any, unit: str = "") -> Any:
    """Return a number, an array or a list with nothing attached, and anything else as it is.

    Args:
        name: The argument that the value was given as, for messages.
        value: It may come from NumPy, pandas, SymPy, xarray, Astropy or Pint.
        unit: The unit to convert a quantity to: none, or "rad" for an angle.

    Raises:
        InputError: The value has a unit that cannot be converted.
    """
    if isinstance(value, list | tuple):
        return [strip_units(name, member, unit) for member in value]
    is_sympy_number = getattr(value, "is_number", False) is True and value.is_real
    if is_sympy_number:
        return float(value)

    is_xarray = hasattr(type(value), "dims") and hasattr(value, "data")
    if is_xarray:
        # It names its unit in a text, and may wrap any other array.
        if value.attrs.get("units", unit) not in (unit, "", "1", "dimensionless"):
            raise _unit_error(name, value.attrs["units"])
        value = value.data

    # An attribute of a pandas object may be a mere label that happens to be called `unit`.
    if not (hasattr(value, "iloc") or callable(value)):
        attached_unit = getattr(value, "unit", getattr(value, "units", None))
        if attached_unit is not None:
            value = _magnitude(name, value, attached_unit, unit)

    is_array = hasattr(value, "__array__") and not hasattr(value, "columns")
    return _bare_array(name, value, unit) if is_array else value


def _magnitude(name: str, quantity: Any, attached_unit: Any, unit: str) -> Any:
    """Return a quantity of Pint's or Astropy's as a number of this unit, or as a pure number."""
    for target in (unit, ""):
        # Each package raises an error class of its own for units that do not convert.
        with suppress(Exception):
            converted = quantity.to(target)
            return converted.magnitude if hasattr(converted, "magnitude") else converted.value
    raise _unit_error(name, attached_unit)


def _bare_array(name: str, value: Any, unit: str) -> Any:
    """Return a NumPy array, or a scalar if it has no axes, with NaN for each masked entry."""
    array, mask = np.asarray(value), getattr(value, "mask", False)
    is_time = array.dtype.kind in "mM"
    if is_time:
        raise _unit_error(name, array.dtype)
    # In pandas, `mask` is a method.
    if not callable(mask) and np.any(mask):
        array = np.where(mask, np.nan, array)
    elif array.dtype == object:
        array = np.array(strip_units(name, array.tolist(), unit), object)
    return array[()]


def _unit_error(name: str, unit: Any) -> InputError:
    return InputError(
        f"{name} has the unit {unit}, but must be a pure number. Here ħ = c = 1: divide it by your "
        "unit of energy or of length. An angle is in radians."
    )
