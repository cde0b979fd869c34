"""A background as one row of a table, from which it reloads to full accuracy."""

from typing import Any

import numpy as np

from vortex_spectra.backgrounds.analytic import Cone, RegularCore
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.partial import PartlyResolved
from vortex_spectra.backgrounds.piecewise import Piecewise
from vortex_spectra.backgrounds.sampled import SampledBackground
from vortex_spectra.backgrounds.vortex.background import Vortex
from vortex_spectra.backgrounds.vortex.collocation import State
from vortex_spectra.backgrounds.vortex.equations import Couplings
from vortex_spectra.backgrounds.vortex.grid import Grid

#: Columns with this prefix are for `restore` alone.
STATE = "state_"


def store(background: Background) -> dict[str, Any]:
    """Return the columns that, with the background's parameters, make up its row."""
    row: dict[str, Any] = {"a": background.a, "b": background.b, "c": background.c}
    state: dict[str, Any] = {}
    if isinstance(background, Vortex):
        names = ("epsilon", "r_half", "tension", "constraint_residual", "constraint_rms")
        row |= {name: getattr(background, name) for name in names}
        row["background_error"] = background.error
        state = {
            "grid": [background.state.grid.scale, background.state.grid.end],
            "curvatures": background.state.curvatures,
            "metric_error": background.metric_error,
        }
    elif isinstance(background, SampledBackground):
        state = {"envelope": background.envelope, "joints": background.joints}
        for name in ("lapse", "circumference"):
            function = getattr(background, name)
            state |= {f"{name}_starts": function.starts, f"{name}_powers": function.powers}
    return row | {STATE + name: np.ravel(values) for name, values in state.items()}


def restore(row: Any) -> Background:
    if row["kind"] == "vortex":
        string = _vortex(row)
        return string if row["resolve"] == "both" else PartlyResolved(string, row["resolve"])
    if row["kind"] == "table":
        envelope, joints = row[STATE + "envelope"].reshape(3, -1), row[STATE + "joints"]
        lapse, circumference = _piecewise(row, "lapse"), _piecewise(row, "circumference")
        return SampledBackground(lapse, circumference, envelope, joints, row["path"])
    a, b, c = (float(row[name]) for name in "abc")
    return RegularCore(a, b, c, float(row["r_c"])) if row["kind"] == "regular_core" else Cone(a, b)


def _vortex(row: Any) -> Vortex:
    curvatures = row[STATE + "curvatures"].reshape(4, -1)
    couplings = Couplings(float(row["beta"]), float(row["epsilon"]), int(row["winding"]))
    state = State(couplings, Grid(curvatures.shape[1], *row[STATE + "grid"]), curvatures)
    return Vortex(state, float(row["background_error"]), tuple(row[STATE + "metric_error"]))


def _piecewise(row: Any, name: str) -> Piecewise:
    starts = row[f"{STATE}{name}_starts"]
    return Piecewise(starts, row[f"{STATE}{name}_powers"].reshape(-1, len(starts)))
