"""The user's own field theory, as a kind of background for scans and studies."""

import json
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from vortex_spectra.backgrounds.base import Background, Kind
from vortex_spectra.backgrounds.strings import own
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import field_string
from vortex_spectra.backgrounds.strings.kind import (
    CLOCK,
    GRAVITY,
    RESOLVE,
    restore_string,
    store_string,
)
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

#: A parameter f of the potential has this before its name.
PREFIX = "potential_"
ARRAYS = ("vacuum", "windings", "charges")


def _formula(name: str, value: Any) -> Any:
    if not (isinstance(value, str) or callable(value)):
        raise InputError(f"{name} must be a formula in X1, X2, …, not {checks.brief(value)}.")
    return value


def _array(name: str, value: Any, dimensions: int) -> str:
    """Return a list, or a list of rows, as the text that stands for it in a table."""
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            raise InputError(
                f"{name} must be a list of numbers in brackets, not {checks.brief(value)}."
            ) from None
    numbers = own.numbers(name, _from_texts(value, dimensions), dimensions)
    return json.dumps(numbers.tolist()).replace(".0,", ",").replace(".0]", "]")


def _from_texts(value: Any, depth: int) -> Any:
    """Each number in a file arrives as text."""
    if isinstance(value, list | tuple) and depth:
        return [_from_texts(member, depth - 1) for member in value]
    return checks.from_text(value) if isinstance(value, str) else value


def _theory(row: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of `field_string` that state the theory."""
    couplings = {
        key.removeprefix(PREFIX): value
        for key, value in row.items()
        if key.startswith(PREFIX) and value is not None and not math.isnan(value)
    }
    arrays = {name: json.loads(row[name]) for name in ARRAYS}
    return {"potential": {FORMULA: row["potential"]} | couplings} | arrays


def _check(given: Mapping[str, Any]) -> None:
    """Refuse a formula that does not parse, or a key that is no parameter of it."""
    for key in given:
        if key not in FIELD_STRING.parameters and not key.startswith(PREFIX):
            raise InputError(
                f"field_string has no key {checks.brief(key)}. A parameter of the potential "
                f"stands beside its formula, as in potential: {{formula: ..., {key}: 1}}."
            )
    theory = _theory(given)
    formula = theory["potential"].pop(FORMULA)
    if isinstance(formula, str):
        scalars = [f"X{i + 1}" for i in range(np.size(theory["vacuum"]))]
        Formula("potential", formula, theory["potential"], scalars)


def _build(
    epsilon: float | None = None, b: float | None = None, clock: str = "axis", **values: Any
) -> Vortex:
    _check(values)
    return field_string(**_theory(values), epsilon=epsilon, b=b, clock=clock)


def _restore(row: Mapping[str, Any]) -> Background:
    return restore_string(own.model(**_theory(row)), row)


def _array_parameter(name: str, help: str, dimensions: int) -> Parameter:
    check = partial(_array, dimensions=dimensions)
    return Parameter(check, rf"\mathrm{{{name}}}", help, domain="array")


FIELD_STRING = Kind(
    "field_string",
    {
        "potential": Parameter(_formula, "V", "V, as a formula in X1, X2, ...", domain="text"),
        "vacuum": _array_parameter("vacuum", "each scalar's value far away, as in [1, 0]", 1),
        "windings": _array_parameter("windings", "each scalar's winding, as in [1, 0]", 1),
        "charges": _array_parameter("charges", "a row for each scalar, as in [[1], [0]]", 2),
        **GRAVITY,
        "clock": CLOCK,
        "resolve": RESOLVE,
    },
    _build,
    store_string,
    _restore,
    exclusive_keys=tuple(GRAVITY),
    check_free=_check,
    formulas=("potential",),
)
