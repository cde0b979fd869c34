"""The findings on the parts of a shift."""

from collections.abc import Iterator

import pandas as pd

from vortex_spectra.beyond.finding import SIGNS, WORDS, Finding
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import at_levels, select


def contributions(
    parts: pd.DataFrame, study: Section, first_order: pd.DataFrame
) -> Iterator[Finding]:
    """Report the parts of each shift at β = 1, and the first-order estimate."""
    for sign, n, curve in at_levels(select(parts, beta=1), study, "beta"):
        if (sign, n) not in ((1, 0), (1, 1), (-1, 0)):
            continue
        row, level = curve.iloc[0], f"n = {n}, {WORDS[sign]}, β = 1"
        for part in ("shift", "lapse", "circumference", "remainder"):
            words = "Whole shift" if part == "shift" else f"Shift from the {part} alone"
            words = "What the two parts leave" if part == "remainder" else words
            name = f"mechanism_{part}_{SIGNS[sign]}_n{n}"
            yield Finding(name, row[part], row["shift_error"], f"{words}, {level}")
        for formula in select(first_order, case=row["case"]).to_dict("records") if n == 0 else []:
            values = formula["first_order"], formula["first_order_error"]
            yield Finding(
                "first_order_shift", *values, f"Shift by the first-order formula, {level}"
            )
