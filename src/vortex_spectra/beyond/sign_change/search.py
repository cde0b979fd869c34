"""Find each zero of a shift that a scan along β brackets."""

from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.beyond.curves import case_of, scanned_curves, shift_at_omega, string_of
from vortex_spectra.beyond.roots import Estimate, zero
from vortex_spectra.studies.product import Section

#: One change at a time from the scan's own case, to see whether the crossing moves.
VARIANTS: list[dict[str, float]] = [
    {"b": 0.5},
    {"b": 0.95},
    {"omega": 0.05},
    {"omega": 20},
    {"winding": 2},
    {"winding": 3},
]
CROSSING_COLUMNS = ["n", "variant", "beta", "beta_error", "r_half", "r_half_error"]


def crossings(levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Refine each change of sign along β, and repeat the ground state's for each variant."""
    found = []
    for n, curve in scanned_curves(levels, study, "beta"):
        signs = np.sign(curve["shift"].to_numpy())
        for i in np.flatnonzero((signs[:-1] > 0) != (signs[1:] > 0)).tolist():
            case = case_of(curve, study)
            # The neighbours make the bracket, as a point of the scan may sit on the zero itself.
            bracket = curve["beta"].iloc[[max(i - 1, 0), min(i + 2, len(curve) - 1)]]
            found.append({"n": n, "variant": ""} | _crossing(case, n, *bracket))
            for variant in VARIANTS if n == 0 and "b" in case else []:
                name = ", ".join(f"{key} = {value:g}" for key, value in variant.items())
                found.append({"n": n, "variant": name} | _crossing(case | variant, n, *bracket))
    return pd.DataFrame(found, columns=CROSSING_COLUMNS)


def _crossing(case: dict[str, Any], n: int, low: float, high: float) -> dict[str, float]:
    def along(beta: float) -> Estimate:
        return shift_at_omega(string_of(case | {"beta": beta}), n, case, case["omega"])

    beta = zero(along, low, high)
    string, beside = (string_of(case | {"beta": beta.value + step}) for step in (0, beta.error))
    return {
        "beta": beta.value,
        "beta_error": beta.error,
        "r_half": string.r_half,
        "r_half_error": abs(beside.r_half - string.r_half) + string.error,
    }
