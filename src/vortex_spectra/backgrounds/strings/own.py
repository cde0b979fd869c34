"""A model from the user's own potential, vacuum, windings and charges."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.user_function import FunctionLike, bind, label, split
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.limits import MAX_FIELDS, MAX_WINDING
from vortex_spectra.inputs.quantities import strip_units


def model(potential: FunctionLike, vacuum: Any, windings: Any, charges: Any) -> Model:
    """Check the arguments of `field_string`, and return their model."""
    vacuum, windings = numbers("vacuum", vacuum, 1), numbers("windings", windings, 1)
    charges = numbers("charges", charges, 2)
    if not len(vacuum) == len(windings) == len(charges):
        raise InputError(
            f"vacuum, windings and charges need an entry or a row for each scalar, but have "
            f"{len(vacuum)}, {len(windings)} and {len(charges)}."
        )
    if sum(charges.shape) > MAX_FIELDS:
        raise InputError(f"A model may have at most {MAX_FIELDS} scalar and gauge fields.")
    for i, winding in enumerate(windings):
        checks.whole(f"windings[{i}]", winding, -MAX_WINDING if i else 1, MAX_WINDING)
    if not vacuum[0]:
        raise InputError("The first scalar must have a vacuum value, as the fermion couples to it.")
    formula, parameters = split("potential", potential)
    names = [f"X{i + 1}" for i in range(len(vacuum))]
    function: Callable[..., Any] = (
        Formula("potential", formula, parameters, names)
        if isinstance(formula, str)
        else bind("potential", formula, parameters, len(names))
    )
    text = label(formula, parameters)
    function = function if isinstance(formula, str) else partial(_plainly, function)
    made = Model(
        "field_string", {"potential": text}, function, vacuum, windings.astype(int), charges
    )
    _require_analytic(made)
    return made


def _plainly(function: Callable[..., Any], *profiles: Array) -> Array:
    return strip_units("potential", function(*profiles))


def numbers(name: str, given: Any, dimensions: int) -> Array:
    """Return a user's list, or list of rows, as an array of finite numbers."""
    shape = "a list of numbers" if dimensions == 1 else "a list of rows, one for each scalar"
    values = np.atleast_1d(checks.real_array(name, given, shape))
    if values.ndim != dimensions or not np.isfinite(values).all() or not len(values):
        raise InputError(f"{name} must be {shape}, not {checks.brief(given)}.")
    if not values.size:
        raise InputError("Without a gauge field the string is global, and has no conical exterior.")
    return values


def _require_analytic(model: Model) -> None:
    """The gradient comes from a complex step, which must agree with a plain difference."""
    scales = model.scales[: model.scalars, None]
    X = scales * np.random.default_rng(0).uniform(0.1, 1.2, (model.scalars, 8))
    steps = 1e-5 * np.diag(scales[:, 0])[..., None]
    advice = "Write it for arrays, with NumPy's functions and without abs, or as a formula"
    try:
        with warnings.catch_warnings(action="error"):
            gradient = model.landscape(X)[1]
            above, below = (model.potential(*(X[:, None] + side * steps)) for side in (1, -1))
            differences = (above - below) / (2e-5 * scales)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The potential must take a complex array for each of the {model.scalars} scalars, "
            f"but raised {type(error).__name__} ({error}). {advice}."
        ) from error
    if not np.abs(gradient - differences).max() <= 1e-6 * np.abs(differences).max():
        raise InputError(f"The potential is not an analytic function of the profiles. {advice}.")
