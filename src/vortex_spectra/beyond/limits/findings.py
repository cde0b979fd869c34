"""The findings on both limits of the confinement."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vortex_spectra.beyond.finding import SIGNS, WORDS, Finding, aitken
from vortex_spectra.beyond.limits.closed_forms import strong_limit, weak_exponent
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import at_levels


def both_limits(levels: pd.DataFrame, study: Section) -> Iterator[Finding]:
    """Report the strong limit and the weak power of the shift, beside their predictions."""
    for sign, n, curve in at_levels(levels, study, "omega"):
        x, shifts = (curve["mass"] * curve["omega"]).to_numpy(), curve["shift"].to_numpy()
        if n > 0 or len(x) < 12:
            continue
        row, noise, level = curve.iloc[0], curve["shift_error"].max(), f"n = 0, {WORDS[sign]}"
        if x[-1] >= 100:
            # The approach is a series in 1/Mω: compare its last parabola with its last line.
            line, bent = (np.polyfit(1 / x[-k - 1 :], shifts[-k - 1 :], k)[-1] for k in (1, 2))
            exact = strong_limit(row["a"], row["b"], row["s"] * row["j"], n)
            name, error = f"strong_limit_{SIGNS[sign]}", abs(bent - line) + 30 * noise
            yield Finding(name, bent, error, f"Shift extrapolated to Mω = ∞, {level}")
            yield Finding(f"{name}_analytic", exact, noise, f"That limit from its formula, {level}")
        if x[0] <= 1e-3 and np.abs(shifts[0]) > 1e3 * noise:
            powers = np.diff(np.log(np.abs(shifts[:10:3]))) / np.diff(np.log(x[:10:3]))
            name, exact = (
                f"weak_exponent_{SIGNS[sign]}",
                weak_exponent(row["b"], row["s"] * row["j"]),
            )
            words = f"Power of Mω with which the shift vanishes, {level}"
            yield Finding(name, *aitken(powers), words)
            yield Finding(f"{name}_analytic", exact, noise, f"That power as predicted, {level}")


def overshoots(maxima: pd.DataFrame) -> Iterator[Finding]:
    """Report the first maximum of each excited level's shift."""
    for row in maxima.to_dict("records"):
        name, level = f"maximum_{{}}_n{row['n']}", f"the first maximum of n = {row['n']}, sj > 0"
        for column, words in (("confinement", "Mω"), ("shift", "Shift")):
            values = row[column], row[f"{column}_error"]
            yield Finding(name.format(column), *values, f"{words} at {level}")
