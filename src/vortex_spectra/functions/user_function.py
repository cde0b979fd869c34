"""Call a user's function of r, whether or not it knows about arrays."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.quantities import strip_units

Function = Callable[[Any], Any]
#: The key of a mapping that holds the formula. Its other keys are the parameters.
FORMULA = "formula"

FunctionLike = Function | str | Mapping[str, Any]

#: One in this many results for an array is compared with the result for that number alone.
CHECK_EVERY = 32
#: Vectorised and scalar arithmetic round differently, by far less than this.
AGREEMENT = 1e-12
#: A result with no more distinct values than this is compared at every radius.
FEW_VALUES = 32
#: Where SciPy's interpolators keep their radii: splines, piecewise polynomials, Rbf and the
#: barycentric ones, RegularGridInterpolator, AAA, and RBFInterpolator.
DATA_ATTRIBUTES = ("t", "x", "xi", "grid", "_points", "y")


def split(name: str, given: FunctionLike) -> tuple[Function | str, dict[str, float]]:
    """Return the formula or function, and its checked parameters."""
    if not isinstance(given, Mapping):
        return given, {}
    if FORMULA not in given:
        raise InputError(f"{name} needs the key {FORMULA!r}, beside its parameters.")
    numbers = {k: checks.coefficient(f"{name}.{k}", x) for k, x in given.items() if k != FORMULA}
    return given[FORMULA], numbers


def bind(
    name: str, formula: Function | str, parameters: dict[str, float], variables: int = 1
) -> Function:
    """Return the function of r alone, or of as many variables."""
    if isinstance(formula, str):
        return Formula(name, formula, parameters)
    if hasattr(formula, "free_symbols") and not hasattr(formula, "variables"):
        raise InputError(f"{name} is a SymPy expression. Give sympy.lambdify(r, it), or its text.")
    if not callable(formula):
        raise InputError(
            f"{name} must be a function of r or a formula, not {checks.brief(formula)}."
        )
    if not parameters:
        return formula
    try:
        inspect.signature(formula).bind(*[1.0] * variables, **parameters)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The function of {name} does not take r and {', '.join(parameters)}: {error}."
        ) from None
    return partial(formula, **parameters)


def label(formula: Function | str, parameters: Mapping[str, float]) -> str:
    """Return the text that stands for it in a message or a table."""
    name = getattr(formula, "__name__", "function").replace("<lambda>", "function")
    # A formula on a background is a function that still has its text.
    text = getattr(formula, "formula", formula)
    text = text if isinstance(text, str) else f"<{name}>"
    return text + "".join(f", {key} = {value:g}" for key, value in parameters.items())


class UserFunction:
    """What the function returns for a single number is its value.

    Its result for an array is a shortcut, taken only while the two agree. A function that
    calls `np.mean` or `np.max`, for example, is right for a number and wrong for an array.
    So is one from `np.vectorize`, which makes integers of all values if the first is one.
    """

    #: The length that is 1 in the radii which it takes. Messages give the user's own radii.
    unit = 1.0

    def __init__(self, name: str, function: Function) -> None:
        self.name, self._takes_arrays, self._is_checked = name, True, False
        self._function = function.pyfunc if isinstance(function, np.vectorize) else function

    def __call__(self, r: Array) -> Array:
        """Return the values in the shape of r, with NaN where the function raises an error."""
        radii = r.ravel()
        with np.errstate(all="ignore"):
            values = self._at_once(radii) if self._takes_arrays else None
            if values is None:
                values = self._one_by_one(radii)
                # An array may have failed only for the radii at which the function is undefined.
                self._takes_arrays &= bool(np.isnan(values).any())
        return values.reshape(r.shape)

    def at(self, radius: float) -> float:
        with np.errstate(all="ignore"):
            return self._value(float(radius))

    def fault(self, radius: float) -> str:
        """Say what is wrong with the function at a radius where it has no finite value."""
        with np.errstate(all="ignore"):
            result = self._result(float(radius))
        if isinstance(result, Exception):
            return f"{self.name} raised {type(result).__name__} ({str(result)[:200].rstrip('.')})"
        return f"{self.name} is {'infinite' if np.isinf(result).any() else 'undefined (NaN)'}"

    def data_range(self) -> tuple[float, float]:
        """Return the radii past which one of SciPy's interpolators extrapolates its data."""
        function: Any = self._function
        if not type(function).__module__.startswith("scipy.interpolate"):
            return 0.0, np.inf
        knots = function.get_knots() if hasattr(function, "get_knots") else None
        for name in DATA_ATTRIBUTES:
            knots = getattr(function, name, None) if knots is None else knots
        if knots is None:
            return 0.0, np.inf
        low, high = float(np.min(knots)), float(np.max(knots))
        # A constant outside the data is a fill value, which the user has chosen.
        return (
            low if low > 0 and self.at(low / 2) != self.at(low / 4) else 0.0,
            high if self.at(2 * high) != self.at(4 * high) else np.inf,
        )

    @property
    def _is_text(self) -> bool:
        unbound = getattr(self._function, "func", self._function)
        return getattr(unbound, "is_text", False) is True

    def _at_once(self, radii: Array) -> Array | None:
        try:
            values = np.asarray(strip_units(self.name, self._function(radii.copy())))
        except Exception:
            return None
        if values.size != radii.size or values.dtype.kind not in "fiub":
            return None
        values, step = values.ravel().astype(float), CHECK_EVERY
        # A formula, on a background or not, gives the same for an array as for each number.
        if isinstance(self._function, Formula) or self._is_text:
            return values
        if not self._is_checked and len(np.unique(values)) <= FEW_VALUES:
            step = 1
        self._is_checked, alone = True, self._one_by_one(radii[::-step])
        self._takes_arrays = np.allclose(values[::-step], alone, AGREEMENT, 1e-300, equal_nan=True)
        return values if self._takes_arrays else None

    def _one_by_one(self, radii: Array) -> Array:
        return np.array([self._value(radius) for radius in radii.tolist()])

    def _value(self, radius: float) -> float:
        result = self._result(radius)
        if isinstance(result, float):
            return result
        if isinstance(result, Exception):
            return np.nan
        try:
            (value,) = np.ravel(result)
            number = complex(value)
        except (TypeError, ValueError):
            number = None
        if number is None or abs(number.imag) > 0 or isinstance(value, str):
            raise InputError(
                f"{self.name} must return one real number for each r, "
                f"but {self.name}({radius:.6g}) is {checks.brief(result)}."
            )
        return number.real

    def _result(self, radius: float) -> Any:
        """Return the result for a number, or for an array of one if it needs that, or its error."""
        try:
            result = self._function(radius)
        except ArithmeticError as error:
            return error
        except Exception as error:
            try:
                result = self._function(np.array([radius]))
            except Exception:
                return error
        return result if type(result) is float else strip_units(f"The value of {self.name}", result)
