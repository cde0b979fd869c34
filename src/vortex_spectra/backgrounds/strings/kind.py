"""The vortex in a study: its keys, and the row from which it reloads to the last bit."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from vortex_spectra import checks
from vortex_spectra.backgrounds.base import STATE, Background, Kind
from vortex_spectra.backgrounds.strings import abelian, solve
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.collocation import State
from vortex_spectra.backgrounds.strings.grid import Grid
from vortex_spectra.backgrounds.strings.partial import PartlyResolved
from vortex_spectra.parameters import Parameter

#: Neighbouring rows of a study often differ only in `resolve`, and then share one solution.
_solve = lru_cache(maxsize=1)(solve.vortex)


def _build(resolve: str, **couplings: Any) -> Vortex:
    """Return the whole string. A partly resolved one is cut from it when it is restored."""
    return _solve(**couplings)


def _store(string: Vortex) -> dict[str, Any]:
    names = ("epsilon", "r_half", "tension", "constraint_residual", "constraint_rms")
    return {name: getattr(string, name) for name in names} | {
        "background_error": string.error,
        STATE + "grid": [string.state.grid.scale, string.state.grid.end],
        STATE + "curvatures": string.state.curvatures.ravel(),
        STATE + "metric_error": list(string.metric_error),
        STATE + "field_errors": list(string.field_errors),
    }


def _restore(row: Mapping[str, Any]) -> Background:
    curvatures = row[STATE + "curvatures"].reshape(4, -1)
    model = abelian.model(float(row["beta"]), int(row["winding"]))
    state = State(
        model, float(row["epsilon"]), Grid(curvatures.shape[1], *row[STATE + "grid"]), curvatures
    )
    string = Vortex(state, float(row["background_error"]), tuple(row[STATE + "metric_error"]))
    # A row of release 0.1 has no errors of X and P, for which `error` then stands.
    string.field_errors = tuple(row.get(STATE + "field_errors", string.field_errors))
    return string if row["resolve"] == "both" else PartlyResolved(string, row["resolve"])


VORTEX = Kind(
    "vortex",
    {
        "beta": Parameter(checks.scale, r"\beta", "lambda/e^2; 2 is the Bogomolny value"),
        "epsilon": Parameter(
            checks.non_negative, r"\varepsilon", "the gravitational coupling 8 pi G eta^2", None
        ),
        "b": Parameter(solve.check_slope, "b", "in place of epsilon, the slope to tune to", None),
        "winding": Parameter(solve.check_winding, r"\nu", "the winding", 1, domain="discrete"),
        "resolve": Parameter(
            partial(checks.one_of, choices=("both", "lapse", "circumference")),
            r"\mathrm{resolve}",
            "the metric function to take from the vortex, the other being its cone's",
            "both",
            domain="text",
        ),
    },
    _build,
    _store,
    _restore,
    rivals=("epsilon", "b"),
)
