"""A named string in a study: its keys, and the row from which it reloads to the last bit."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from vortex_spectra.backgrounds.base import STATE, Background, Kind
from vortex_spectra.backgrounds.strings.background import CLOCKS, Vortex
from vortex_spectra.backgrounds.strings.calls import MODELS, Named
from vortex_spectra.backgrounds.strings.collocation import State
from vortex_spectra.backgrounds.strings.grid import Grid
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.backgrounds.strings.partial import PartlyResolved
from vortex_spectra.backgrounds.strings.solve import check_slope
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

GRAVITY = {
    "epsilon": Parameter(
        checks.non_negative, r"\varepsilon", "the gravitational coupling 8 pi G eta^2", None
    ),
    "b": Parameter(check_slope, "b", "in place of epsilon, the slope to tune to", None),
}
CLOCK = Parameter(
    partial(checks.one_of, choices=CLOCKS),
    r"\mathrm{clock}",
    "where the lapse is 1: axis, or far for a distant observer's energies",
    "axis",
    domain="text",
    always_listed=False,
)
RESOLVE = Parameter(
    partial(checks.one_of, choices=("both", "lapse", "circumference")),
    r"\mathrm{resolve}",
    "the metric function to take from the string, the other being its cone's",
    "both",
    domain="text",
)


@lru_cache(maxsize=1)
def _solve(kind: str, **couplings: Any) -> Vortex:
    """Neighbouring rows of a study often differ only in `resolve`, and then share one solution."""
    return MODELS[kind].solve(**couplings)


def _build(kind: str, /, resolve: str, clock: str = "axis", **couplings: Any) -> Vortex:
    """Return the whole string. A partly resolved one is cut from it when it is restored."""
    return _solve(kind, **couplings).with_clock(clock)


def store_string(string: Vortex) -> dict[str, Any]:
    """Return the columns from which `restore_string` rebuilds a string to the last bit."""
    names = ("epsilon", "r_half", "tension", "constraint_residual", "constraint_rms")
    return {name: getattr(string, name) for name in names} | {
        "background_error": string.error,
        STATE + "grid": [string.state.grid.scale, string.state.grid.end],
        STATE + "curvatures": string.state.unknowns.ravel(),
        STATE + "metric_error": list(string.metric_error),
        STATE + "field_errors": list(string.field_errors),
    }


def _restore(named: Named, row: Mapping[str, Any]) -> Background:
    model = named.model(**{name: x.check(name, row[name]) for name, x in named.parameters.items()})
    return restore_string(model, row)


def restore_string(model: Model, row: Mapping[str, Any]) -> Background:
    """Rebuild a string from its stored row, without solving for it again."""
    unknowns = row[STATE + "curvatures"].reshape(len(model.scales) + 2, -1)
    grid = Grid(unknowns.shape[1], *row[STATE + "grid"])
    state = State(model, float(row["epsilon"]), grid, unknowns)
    # The column `clock` is absent or empty wherever the default was used.
    clock = row["clock"] if isinstance(row.get("clock"), str) else CLOCK.default
    string = Vortex(
        state, float(row["background_error"]), tuple(row[STATE + "metric_error"]), clock
    )
    # A stored row may lack the errors of X and P, for which `error` then stands.
    string.field_errors = tuple(row.get(STATE + "field_errors", string.field_errors))
    return string if row["resolve"] == "both" else PartlyResolved(string, row["resolve"])


def _kind(name: str, named: Named) -> Kind:
    # In a table, ε and b stand before the winding.
    couplings = {key: x for key, x in named.parameters.items() if key != "winding"}
    parameters = couplings | GRAVITY | named.parameters | {"clock": CLOCK, "resolve": RESOLVE}
    build, restore = partial(_build, name), partial(_restore, named)
    return Kind(name, parameters, build, store_string, restore, exclusive_keys=tuple(GRAVITY))


STRINGS = {name: _kind(name, named) for name, named in MODELS.items()}
