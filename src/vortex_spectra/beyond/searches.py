"""Solves that a finished scan calls for: its zeros and its maxima."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.roots import OSCILLATOR, Estimate, maximum, shift, zero
from vortex_spectra.studies.cases import Section, sections
from vortex_spectra.studies.select import at_levels, select

#: One change at a time from the scan's own case, to see whether the crossing moves.
VARIANTS: list[dict[str, float]] = [
    {"b": 0.5},
    {"b": 0.95},
    {"omega": 0.05},
    {"omega": 20},
    {"winding": 2},
    {"winding": 3},
]
#: A change of the shift that is well above its error.
CLEAR_STEP = 1e-9
CROSSING_COLUMNS = ["n", "variant", "beta", "beta_error", "r_half", "r_half_error"]
MAXIMUM_COLUMNS = ["n", "confinement", "confinement_error", "shift", "shift_error"]


def crossings(levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Refine each change of sign along β, and repeat the ground state's for each variant."""
    found = []
    for n, curve in _curves(levels, study, "beta"):
        signs = np.sign(curve["shift"].to_numpy())
        for i in np.flatnonzero((signs[:-1] > 0) != (signs[1:] > 0)).tolist():
            case = _case(curve, study)
            # The neighbours make the bracket, as a point of the scan may sit on the zero itself.
            bracket = curve["beta"].iloc[[max(i - 1, 0), min(i + 2, len(curve) - 1)]]
            found.append({"n": n, "variant": ""} | _crossing(case, n, *bracket))
            for variant in VARIANTS if n == 0 and "b" in case else []:
                name = ", ".join(f"{key} = {value:g}" for key, value in variant.items())
                found.append({"n": n, "variant": name} | _crossing(case | variant, n, *bracket))
    return pd.DataFrame(found, columns=CROSSING_COLUMNS)


def maxima(levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Refine the first maximum of each level's shift along ω, for sj > 0."""
    found = []
    for n, curve in _curves(levels, study, "omega"):
        steps = np.diff(curve["shift"])
        for i in np.flatnonzero((steps[:-1] > CLEAR_STEP) & (steps[1:] < -CLEAR_STEP))[:1]:
            case = _case(curve, study)
            along = partial(_shift_at_omega, _string(case), n, case)
            omega = maximum(along, *curve["omega"].iloc[[i, i + 2]])
            found.append([n, *(case["mass"] * np.array(omega)), *along(omega.value)])
    return pd.DataFrame(found, columns=MAXIMUM_COLUMNS)


def _curves(levels: pd.DataFrame, study: Section, along: str) -> list[tuple[int, pd.DataFrame]]:
    if set(study.get("oscillator", ())) != set(OSCILLATOR):
        return []
    whole = select(levels, kind="vortex", resolve="both")
    return [(n, curve) for sign, n, curve in at_levels(whole, study, along) if sign > 0]


def _case(curve: pd.DataFrame, study: Section) -> dict[str, Any]:
    vortices = [x for x in sections(study["background"]) if x["kind"] == "vortex"]
    asked = [name for name in vortices[0] if name not in ("kind", "resolve")]
    return {str(key): value for key, value in curve[[*asked, *OSCILLATOR]].iloc[0].items()}


def _string(case: dict[str, Any]) -> Any:
    return vortex(**{name: value for name, value in case.items() if name not in OSCILLATOR})


def _shift_at_omega(string: Any, n: int, case: dict[str, Any], omega: float) -> Estimate:
    return shift(string, n, {name: case[name] for name in OSCILLATOR} | {"omega": omega})


def _crossing(case: dict[str, Any], n: int, low: float, high: float) -> dict[str, float]:
    def along(beta: float) -> Estimate:
        return _shift_at_omega(_string(case | {"beta": beta}), n, case, case["omega"])

    beta = zero(along, low, high)
    string, beside = (_string(case | {"beta": beta.value + step}) for step in (0, beta.error))
    return {
        "beta": beta.value,
        "beta_error": beta.error,
        "r_half": string.r_half,
        "r_half_error": abs(beside.r_half - string.r_half) + string.error,
    }
