"""Call a user's function of r, whether or not it knows about arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.checks import brief
from vortex_spectra.errors import InputError

Function = Callable[[Any], Any]

#: One in this many results for an array is compared with the result for that number alone.
CHECK_EVERY = 32
#: Vectorised and scalar arithmetic round differently, by far less than this.
AGREEMENT = 1e-12


class UserFunction:
    """What the function returns for a single number is its value.

    Its result for an array is a shortcut, taken only while the two agree. A function that
    calls `np.mean` or `np.max`, for example, is right for a number and wrong for an array.
    """

    def __init__(self, name: str, function: Function) -> None:
        if not callable(function):
            raise InputError(f"{name} must be a function of r, not {brief(function)}.")
        self.name, self._function, self._takes_arrays = name, function, True

    def __call__(self, r: Array) -> Array:
        """Return the values in the shape of r, with NaN where the function overflows."""
        radii = r.ravel()
        with np.errstate(all="ignore"):
            values = self._at_once(radii) if self._takes_arrays else None
            if values is None:
                self._takes_arrays = False
                values = self._one_by_one(radii)
        return values.reshape(r.shape)

    def _at_once(self, radii: Array) -> Array | None:
        try:
            values = np.asarray(self._function(radii.copy()))
        except Exception:
            return None
        if values.size != radii.size or values.dtype.kind not in "fiub":
            return None
        values = values.ravel().astype(float)
        alone = self._one_by_one(radii[::-CHECK_EVERY])
        agree = np.allclose(values[::-CHECK_EVERY], alone, AGREEMENT, 1e-300, equal_nan=True)
        return values if agree else None

    def _one_by_one(self, radii: Array) -> Array:
        return np.array([self._value(radius) for radius in radii.tolist()])

    def _value(self, radius: float) -> float:
        try:
            result = self._function(radius)
        except ArithmeticError:
            return np.nan
        except Exception as error:
            result = self._as_array_of_one(radius, error)
        if isinstance(result, float):
            return result
        try:
            (value,) = np.ravel(result)
            number = complex(value)
        except (TypeError, ValueError):
            number = None
        if number is None or abs(number.imag) > 0 or isinstance(value, str):
            raise InputError(
                f"{self.name} must return one real number for each r, "
                f"but {self.name}({radius:.6g}) is {brief(result)}."
            )
        return number.real

    def _as_array_of_one(self, radius: float, error: Exception) -> Any:
        """Serve a function that needs an array, or else report why the number failed."""
        try:
            return self._function(np.array([radius]))
        except Exception:
            raise InputError(
                f"{self.name}({radius:.6g}) raised {type(error).__name__}: {error}".rstrip(".")
                + f". {self.name} must be defined for every r > 0."
            ) from error
