"""Check the arguments of `field_string`, and make a `Model` of the user's own field theory.

The theory has scalars X1, X2, … with a potential V, which the solver differentiates by a complex
step. So V must be an analytic function that accepts complex arrays.
"""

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

#: The relative step of the central differences that check the potential's gradient.
CHECK_STEP = 1e-5
#: They must agree with it to this fraction, which is far above their own error.
CHECK_TOLERANCE = 1e-6


def user_model(potential: FunctionLike, vacuum: Any, windings: Any, charges: Any) -> Model:
    """Return the model with these arguments of `field_string`, which describes them."""
    vacuum, windings = number_array("vacuum", vacuum, 1), number_array("windings", windings, 1)
    charges = number_array("charges", charges, 2)
    if not len(vacuum) == len(windings) == len(charges):
        raise InputError(
            f"vacuum, windings and charges need an entry or a row for each scalar, but have "
            f"{len(vacuum)}, {len(windings)} and {len(charges)}."
        )
    if sum(charges.shape) > MAX_FIELDS:
        raise InputError(
            f"A model may have at most {MAX_FIELDS} scalar and gauge fields, "
            f"not {sum(charges.shape)}."
        )
    for i, winding in enumerate(windings):
        checks.whole(f"windings[{i}]", winding, -MAX_WINDING if i else 1, MAX_WINDING)
    if not vacuum[0]:
        raise InputError(
            "The first scalar must have a vacuum value, as the fermion couples to it, but "
            "vacuum[0] is 0. Put the Higgs field first."
        )

    formula, parameters = split("potential", potential)
    function: Callable[..., Any]
    if isinstance(formula, str):
        function = Formula("potential", formula, parameters, scalar_names(len(vacuum)))
    else:
        function = partial(_without_units, bind("potential", formula, parameters, len(vacuum)))
    description = {"potential": label(formula, parameters)}
    model = Model("field_string", description, function, vacuum, windings.astype(int), charges)
    _require_analytic(model)
    return model


def scalar_names(count: int) -> list[str]:
    """Return X1, X2, …, the names of the scalars in a formula."""
    return [f"X{i + 1}" for i in range(count)]


def number_array(name: str, value: Any, dimensions: int) -> Array:
    """Return a user's list, or list of rows if `dimensions` is 2, as an array of finite numbers."""
    expected = "a list of numbers" if dimensions == 1 else "a list of rows, one for each scalar"
    array = np.atleast_1d(checks.real_array(name, value, expected))
    if array.ndim != dimensions or not np.isfinite(array).all() or not len(array):
        raise InputError(f"{name} must be {expected}, not {checks.brief(value)}.")
    if not array.size:
        raise InputError("Without a gauge field the string is global, and has no conical exterior.")
    return array


def _without_units(function: Callable[..., Any], *profiles: Array) -> Array:
    return strip_units("potential", function(*profiles))


def _require_analytic(model: Model) -> None:
    """Refuse a potential whose gradient by a complex step differs from central differences."""
    scales = model.scales[: model.scalars, None]
    # Eight points with a fixed seed, in the range that the profiles of a string cover.
    X = scales * np.random.default_rng(0).uniform(0.1, 1.2, (model.scalars, 8))
    steps = CHECK_STEP * np.diag(scales[:, 0])[..., None]
    advice = "Write it for arrays, with NumPy's functions and without abs, or as a formula"
    try:
        with warnings.catch_warnings(action="error"):
            gradient = model.potential_and_gradient(X)[1]
            above, below = (model.potential(*(X[:, None] + side * steps)) for side in (1, -1))
            differences = (above - below) / (2 * CHECK_STEP * scales)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The potential must take a complex array for each of the {model.scalars} scalars, "
            f"but raised {type(error).__name__} ({error}). {advice}."
        ) from error
    if not np.abs(gradient - differences).max() <= CHECK_TOLERANCE * np.abs(differences).max():
        raise InputError(f"The potential is not an analytic function of the profiles. {advice}.")
