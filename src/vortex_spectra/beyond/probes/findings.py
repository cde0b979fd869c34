"""The findings on scattering."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vortex_spectra.beyond.finding import Finding

WORDS = {
    "shift": "the ground level's shift",
    "core_phase": "the core's phase at p = √(Mω)",
    "excess": "the forward cross-section's excess over the cone's, at p = √(Mω)",
}


def at_one_scale(levels: pd.DataFrame, probes: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each string, in the order of β, with each probe and its error."""
    rows = levels[levels["n"] == 0].reindex(columns=["case", "beta", "shift", "shift_error"])
    for name, chosen in {
        "core_phase": probes["ratio"] == 1,
        "excess": probes["angle"] == 0,
    }.items():
        found = probes.loc[chosen, ["case", name, "error"]]
        rows = rows.merge(found.rename(columns={"error": f"{name}_error"}), on="case")
    return rows.sort_values("beta")


def collect(levels: pd.DataFrame, probes: pd.DataFrame, zeros: pd.DataFrame) -> Iterator[Finding]:
    """Report how well a level, a phase and a cross-section each tell the strings apart."""
    rows = at_one_scale(levels, probes)
    for name, words in WORDS.items():
        values, errors = rows[name].to_numpy(), rows[f"{name}_error"].to_numpy()
        for beta, value, error in zip(rows["beta"], values, errors, strict=True):
            yield Finding(f"probe_{name}_beta_{beta:g}", value, error, f"At β = {beta:g}, {words}")
        if len(rows) > 1:
            gap = np.diff(np.sort(values)).min(), 2 * errors.max()
            yield Finding(f"probe_{name}_gap", *gap, f"Least gap between two strings in {words}")
    for p, beta, error in zeros.to_numpy():
        yield Finding(
            f"phase_zero_p_{p:g}", beta, error, f"β at which the core's phase is 0, p = {p:g}"
        )
