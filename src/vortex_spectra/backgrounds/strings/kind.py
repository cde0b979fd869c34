"""The strings as kinds of background: their keys in a study, and their stored rows.

A `Kind` has three functions. `build` solves for a string from the keys of a study, `store` turns it
into columns of one row of a table, and `restore` rebuilds it from that row in a later job. A row
holds the solver's unknowns, so that a string reloads to the last bit without being solved.
"""

import json
import math
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from vortex_spectra.backgrounds.base import STATE, Background, Kind
from vortex_spectra.backgrounds.strings.background import CLOCKS, PartlyResolved, Vortex
from vortex_spectra.backgrounds.strings.calls import MODELS, NamedModel, field_string
from vortex_spectra.backgrounds.strings.collocation import State
from vortex_spectra.backgrounds.strings.grid import Grid
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.backgrounds.strings.solve import check_slope
from vortex_spectra.backgrounds.strings.user_model import number_array, scalar_names, user_model
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

#: The two ways to state the strength of gravity. A study gives exactly one.
GRAVITY = {
    "epsilon": Parameter(
        checks.non_negative, r"\varepsilon", "the gravitational coupling 8 pi G eta^2", None
    ),
    "b": Parameter(check_slope, "b", "in place of epsilon, the slope to tune to", None),
}
#: The keys that say how a solved string is used.
OPTIONS = {
    "clock": Parameter(
        partial(checks.one_of, choices=CLOCKS),
        r"\mathrm{clock}",
        "where the lapse is 1: axis, or far for a distant observer's energies",
        "axis",
        domain="text",
        always_listed=False,
    ),
    "resolve": Parameter(
        partial(checks.one_of, choices=("both", "lapse", "circumference")),
        r"\mathrm{resolve}",
        "the metric function to take from the string, the other being its cone's",
        "both",
        domain="text",
    ),
}
#: The prefix of the key of each parameter of a `field_string`'s potential.
POTENTIAL_PREFIX = "potential_"


def _store(string: Vortex) -> dict[str, Any]:
    """Return the string's constants, and the columns from which `_restore` rebuilds it."""
    constants = ("epsilon", "r_half", "tension", "constraint_residual", "constraint_rms")
    return {name: getattr(string, name) for name in constants} | {
        "background_error": string.error,
        STATE + "grid": [string.state.grid.scale, string.state.grid.end],
        # The unknowns are the second derivatives of the fields.
        STATE + "curvatures": string.state.unknowns.ravel(),
        STATE + "metric_error": list(string.metric_error),
        STATE + "field_errors": list(string.field_errors),
    }


def _restore(model: Model, row: Mapping[str, Any]) -> Background:
    """Rebuild a string of this model from its row. Only here does `resolve` take effect."""
    # The fields are those of the model, and then N and L.
    unknowns = row[STATE + "curvatures"].reshape(len(model.scales) + 2, -1)
    grid = Grid(unknowns.shape[1], *row[STATE + "grid"])
    error = float(row["background_error"])
    string = Vortex(
        State(model, float(row["epsilon"]), grid, unknowns),
        error,
        tuple(row[STATE + "metric_error"]),
        # A row of an older release may lack the errors of X and P, for which `error` then stands.
        tuple(row.get(STATE + "field_errors", (error, error))),
        # The column is absent or empty wherever the clock was not given.
        row["clock"] if isinstance(row.get("clock"), str) else "axis",
    )
    return string if row["resolve"] == "both" else PartlyResolved(string, row["resolve"])


# The named models.


@lru_cache(maxsize=1)
def _solve_named(kind: str, **couplings: Any) -> Vortex:
    """Solve with a cache, as neighbouring rows of a study often differ only in `OPTIONS`."""
    return MODELS[kind].solve(**couplings)


def _build_named(kind: str, /, resolve: str, clock: str = "axis", **couplings: Any) -> Vortex:
    """Solve for a named string. `resolve` waits for `_restore`, as the whole string is stored."""
    return _solve_named(kind, **couplings).with_clock(clock)


def _restore_named(named: NamedModel, row: Mapping[str, Any]) -> Background:
    # The checks also turn a table's floats back into whole numbers.
    couplings = {name: x.check(name, row[name]) for name, x in named.parameters.items()}
    return _restore(named.model(**couplings), row)


def _named_kind(name: str, named: NamedModel) -> Kind:
    """Declare a named model as a kind of background."""
    # The order of the keys is that of the columns, in which ε and b stand before the winding.
    couplings = {key: x for key, x in named.parameters.items() if key != "winding"}
    return Kind(
        name,
        couplings | GRAVITY | named.parameters | OPTIONS,
        partial(_build_named, name),
        _store,
        partial(_restore_named, named),
        exclusive_keys=tuple(GRAVITY),
    )


STRINGS = {name: _named_kind(name, named) for name, named in MODELS.items()}


# The user's own field theory. Each of its arrays is one value, and stands in a table as JSON text.


def _check_potential(name: str, value: Any) -> Any:
    if not (isinstance(value, str) or callable(value)):
        raise InputError(f"{name} must be a formula in X1, X2, …, not {checks.brief(value)}.")
    return value


def _array_as_text(name: str, value: Any, dimensions: int) -> str:
    """Check a list, a list of rows, or the text of either, and return it as JSON."""
    if isinstance(value, str):
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            raise InputError(
                f"{name} must be a list of numbers in brackets, not {checks.brief(value)}."
            ) from None
    array = number_array(name, _parse_numbers(value, dimensions), dimensions)
    # Whole numbers are written without their ".0".
    return json.dumps(array.tolist()).replace(".0,", ",").replace(".0]", "]")


def _parse_numbers(value: Any, depth: int) -> Any:
    """Convert the members of lists nested this deep, which a study file gives as text."""
    if isinstance(value, list | tuple) and depth:
        return [_parse_numbers(member, depth - 1) for member in value]
    return checks.from_text(value) if isinstance(value, str) else value


def _array_parameter(name: str, help: str, dimensions: int) -> Parameter:
    check = partial(_array_as_text, dimensions=dimensions)
    return Parameter(check, rf"\mathrm{{{name}}}", help, domain="array")


def _theory_arguments(row: Mapping[str, Any]) -> dict[str, Any]:
    """Return the `potential`, `vacuum`, `windings` and `charges` that `field_string` takes."""
    # The parameters of other backgrounds in the same table are empty in this row.
    couplings = {
        key.removeprefix(POTENTIAL_PREFIX): value
        for key, value in row.items()
        if key.startswith(POTENTIAL_PREFIX) and value is not None and not math.isnan(value)
    }
    arrays = {name: json.loads(row[name]) for name in ("vacuum", "windings", "charges")}
    return {"potential": {FORMULA: row["potential"]} | couplings} | arrays


def _check_field_string(values: Mapping[str, Any]) -> None:
    """Refuse a potential that does not parse, or a key that is neither ours nor its parameter."""
    for key in values:
        if key not in FIELD_STRING.parameters and not key.startswith(POTENTIAL_PREFIX):
            raise InputError(
                f"field_string has no key {checks.brief(key)}. A parameter of the potential "
                f"stands beside its formula, as in potential: {{formula: ..., {key}: 1}}."
            )
    theory = _theory_arguments(values)
    formula = theory["potential"].pop(FORMULA)
    if isinstance(formula, str):
        Formula("potential", formula, theory["potential"], scalar_names(np.size(theory["vacuum"])))


def _build_field_string(
    epsilon: float | None = None, b: float | None = None, clock: str = "axis", **values: Any
) -> Vortex:
    _check_field_string(values)
    return field_string(**_theory_arguments(values), epsilon=epsilon, b=b, clock=clock)


def _restore_field_string(row: Mapping[str, Any]) -> Background:
    return _restore(user_model(**_theory_arguments(row)), row)


FIELD_STRING = Kind(
    "field_string",
    {
        "potential": Parameter(
            _check_potential, "V", "V, as a formula in X1, X2, ...", domain="text"
        ),
        "vacuum": _array_parameter("vacuum", "each scalar's value far away, as in [1, 0]", 1),
        "windings": _array_parameter("windings", "each scalar's winding, as in [1, 0]", 1),
        "charges": _array_parameter("charges", "a row for each scalar, as in [[1], [0]]", 2),
        **GRAVITY,
        **OPTIONS,
    },
    _build_field_string,
    _store,
    _restore_field_string,
    exclusive_keys=tuple(GRAVITY),
    check_free=_check_field_string,
    formulas=("potential",),
)
