"""Take a function of r as a user gives it, and call it safely on arrays.

A user may give text, a Python function, or a mapping of either and its parameters. `split` and
`bind` reduce all three to one callable, and `UserFunction` wraps that, to be sampled for a fit by
piecewise polynomials.
"""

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
FunctionLike = Function | str | Mapping[str, Any]

#: The key of a mapping that holds the formula. Its other keys are the parameters.
FORMULA = "formula"
#: One in this many results of a vectorised call is compared with a scalar call.
CHECK_EVERY = 32
#: Vectorised and scalar arithmetic round differently, by far less than this fraction.
AGREEMENT = 1e-12
#: A first result with no more distinct values than this is compared at every radius.
FEW_VALUES = 32
#: Where SciPy's interpolators keep their radii: splines, piecewise polynomials, Rbf and the
#: barycentric ones, RegularGridInterpolator, AAA, and RBFInterpolator.
DATA_ATTRIBUTES = ("t", "x", "xi", "grid", "_points", "y")


def split(name: str, value: FunctionLike) -> tuple[Function | str, dict[str, float]]:
    """Split the argument `name` into its formula or function, and its checked parameters."""
    if not isinstance(value, Mapping):
        return value, {}
    if FORMULA not in value:
        raise InputError(f"{name} needs the key {FORMULA!r}, beside its parameters.")
    parameters = {
        key: checks.coefficient(f"{name}.{key}", number)
        for key, number in value.items()
        if key != FORMULA
    }
    return value[FORMULA], parameters


def bind(
    name: str, formula: Function | str, parameters: dict[str, float], variables: int = 1
) -> Function:
    """Fix the parameters of a formula or a function.

    Args:
        name: The argument that it was given as, for messages.
        formula: Text in r, or a function that takes the parameters by keyword.
        parameters: Their values.
        variables: How many positional arguments a function must take: one for r, or one for each
            field in the potential of a string.

    Raises:
        InputError: It is no formula or function, or does not take these parameters.
    """
    if isinstance(formula, str):
        return Formula(name, formula, parameters)
    # Of SymPy's objects only a Lambda, which has the attribute `variables`, can be called.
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
    """Return the text that stands for a formula or a function in a message or a table."""
    # Text that uses the background's functions, such as L, is a callable with the text attached.
    text = getattr(formula, "formula", formula)
    if not isinstance(text, str):
        name = getattr(formula, "__name__", "function").replace("<lambda>", "function")
        text = f"<{name}>"
    return text + "".join(f", {key} = {value:g}" for key, value in parameters.items())


class UserFunction:
    """A user's function of r, which may or may not be vectorised.

    Its true value is what it returns for a single number. A call with an array is a shortcut, taken
    only while the two agree. A function that calls `np.mean` or `np.max`, for example, is right for
    a number and wrong for an array. So is one from `np.vectorize`, which makes integers of all
    values if the first is one.

    Attributes:
        name: The argument that it was given as, for messages.
        unit: The user's length that corresponds to r = 1 here. Only `Rescaled` changes it.
    """

    unit = 1.0

    def __init__(self, name: str, function: Function) -> None:
        self.name = name
        self._function = function.pyfunc if isinstance(function, np.vectorize) else function
        self._may_be_vectorised = True
        self._has_been_compared = False

    def __call__(self, r: Array) -> Array:
        """Return the values in the shape of r, with NaN where the function raises an error."""
        radii = r.ravel()
        with np.errstate(all="ignore"):
            values = self._call_vectorised(radii) if self._may_be_vectorised else None
            if values is None:
                values = self._call_each(radii)
                # An array may have failed only for the radii at which the function is undefined.
                self._may_be_vectorised &= bool(np.isnan(values).any())
        return values.reshape(r.shape)

    def at(self, radius: float) -> float:
        """Return the value at one radius, or NaN if the function raises an error."""
        with np.errstate(all="ignore"):
            return self._real_value(float(radius))

    def fault(self, radius: float) -> str:
        """Say what is wrong with the function at a radius where it has no finite value."""
        with np.errstate(all="ignore"):
            result = self._result_or_error(float(radius))
        if isinstance(result, Exception):
            return f"{self.name} raised {type(result).__name__} ({str(result)[:200].rstrip('.')})"
        return f"{self.name} is {'infinite' if np.isinf(result).any() else 'undefined (NaN)'}"

    def data_range(self) -> tuple[float, float]:
        """Return the radii beyond which a SciPy interpolator extrapolates, or else 0 and ∞."""
        knots = _interpolator_knots(self._function)
        if knots is None:
            return 0.0, np.inf
        start, end = float(np.min(knots)), float(np.max(knots))
        # A constant outside the data is a fill value, which the user has chosen.
        extrapolates_inward = start > 0 and self.at(start / 2) != self.at(start / 4)
        extrapolates_outward = self.at(2 * end) != self.at(4 * end)
        return start if extrapolates_inward else 0.0, end if extrapolates_outward else np.inf

    @property
    def _is_formula(self) -> bool:
        """Whether it was parsed from text, with or without a background, and so is vectorised."""
        unbound = getattr(self._function, "func", self._function)
        return isinstance(unbound, Formula) or getattr(unbound, "is_text", False) is True

    def _call_vectorised(self, radii: Array) -> Array | None:
        """Return the result for the whole array, or None if that fails or is not to be trusted."""
        try:
            values = np.asarray(strip_units(self.name, self._function(radii.copy())))
        except Exception:
            return None
        if values.size != radii.size or values.dtype.kind not in "fiub":
            return None
        values = values.ravel().astype(float)
        if self._is_formula:
            return values

        is_suspect = not self._has_been_compared and len(np.unique(values)) <= FEW_VALUES
        # The radii at which a scalar call checks the result, starting with the last.
        checked = slice(None, None, -1 if is_suspect else -CHECK_EVERY)
        self._has_been_compared = True
        self._may_be_vectorised = np.allclose(
            values[checked],
            self._call_each(radii[checked]),
            rtol=AGREEMENT,
            atol=1e-300,
            equal_nan=True,
        )
        return values if self._may_be_vectorised else None

    def _call_each(self, radii: Array) -> Array:
        """Return the values from one scalar call for each radius."""
        return np.array([self._real_value(radius) for radius in radii.tolist()])

    def _real_value(self, radius: float) -> float:
        """Return the result for one radius as a float, and refuse one that is no real number."""
        result = self._result_or_error(radius)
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

    def _result_or_error(self, radius: float) -> Any:
        """Call the function with a number, or with an array of one if it takes only arrays."""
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


def _interpolator_knots(function: Any) -> Array | None:
    """Return the radii of the data behind a SciPy interpolator, or None for any other function."""
    if not type(function).__module__.startswith("scipy.interpolate"):
        return None
    if hasattr(function, "get_knots"):
        return function.get_knots()
    candidates = (getattr(function, name, None) for name in DATA_ATTRIBUTES)
    return next((knots for knots in candidates if knots is not None), None)
