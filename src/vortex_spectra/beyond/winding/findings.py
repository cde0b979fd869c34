"""The findings on higher windings."""

from collections.abc import Iterator

import pandas as pd

from vortex_spectra.beyond.finding import SIGNS, WORDS, Finding
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import at_levels, select


def shifts(levels: pd.DataFrame, study: Section) -> Iterator[Finding]:
    """Report the ground level's shift for each winding."""
    for sign, n, curve in at_levels(select(levels, beta=1), study, "winding"):
        errors = curve["shift_error"]
        for row, error in zip(curve.to_dict("records") if n == 0 else [], errors, strict=False):
            words = f"Shift of n = 0 for winding {row['winding']}, {WORDS[sign]}, β = 1"
            yield Finding(
                f"winding_{row['winding']}_shift_{SIGNS[sign]}", row["shift"], error, words
            )


def critical_couplings(critical: pd.DataFrame) -> Iterator[Finding]:
    """Report the ε at which the deficit angle reaches 2π."""
    for row in critical.sort_values(["winding", "beta"]).to_dict("records"):
        beta, winding = row["beta"], row["winding"]
        if winding == 1 or beta in (1, 2):
            name = f"critical_epsilon_beta_{beta:g}"
            if winding > 1:
                name += f"_winding_{winding}"
            words = f"Critical ε for β = {beta:g} and winding {winding}"
            yield Finding(name, row["epsilon"], row["error"], words)
