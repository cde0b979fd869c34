"""The findings on the condition on the axis that a real flux tube chooses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vortex_spectra.beyond.finding import Finding, aitken


def with_kappa(levels: pd.DataFrame) -> pd.DataFrame:
    """Add κ on the thin line, and each level's distance from the line's in units of the spacing.

    The table is empty unless its fermion has a charge, and sj > 0.
    """
    if not {"charge", "s", "winding"} <= set(levels):
        return pd.DataFrame(
            columns=[*levels, "charge", "beta", "kappa", "distance", "distance_error"]
        )
    rows = levels[levels["s"] * levels["j"] > 0]
    spacing = 4 * rows["mass"] * rows["omega"] * rows["a"] ** 2
    return rows.assign(
        kappa=rows["s"] * (rows["j"] - rows["charge"] * rows["winding"]) / rows["b"],
        distance=(rows["energy"] ** 2 - rows["cone_energy"] ** 2) / spacing,
        distance_error=2 * rows["energy"] ** 2 * rows["shift_error"] / spacing,
    )


def core_level(levels: pd.DataFrame) -> Iterator[Finding]:
    """Report the level that a flux tube's core holds, and that the thin line lacks."""
    rows = with_kappa(levels)
    extra = rows[rows["cone_energy"].isna()]
    if len(extra):
        row = extra.nlargest(1, "charge").iloc[0]
        where = f"at charge {row['charge']:g}"
        words = f"E/a of the level in the core, which the thin line lacks, {where}"
        yield Finding("core_level", row["energy_normalized"], row["error"], words)
        above = rows[(rows["case"] == row["case"]) & (rows["n"] == row["n"] + 1)]
        for line in above.to_dict("records"):
            words = f"E/a of the lowest level of the thin line, {where}"
            yield Finding(
                "core_level_thin_line", line["cone_energy"] / line["a"], line["error"], words
            )


def slow_limit(levels: pd.DataFrame) -> Iterator[Finding]:
    """Report how slowly the levels approach the thin line's as the trap weakens."""
    rows = with_kappa(levels)
    for (beta, _), curve in rows[rows["n"] == 1].sort_values("omega").groupby(["beta", "charge"]):
        x, first = (curve["mass"] * curve["omega"]).to_numpy(), curve.iloc[0]
        name, case = (
            f"beta_{beta:g}_kappa_{first['kappa']:.2g}",
            f"β = {beta:g}, κ = {first['kappa']:.2g}",
        )
        words = f"Distance of level 1 from the thin line's, in spacings, at Mω = {x[0]:g}, {case}"
        yield Finding(f"thin_distance_{name}", first["distance"], first["distance_error"], words)
        if beta == 2 and x[-1] >= 1e4 * x[0] and -0.5 < first["kappa"] < 0:
            decades = np.log(x[0]) + np.log(10) * np.arange(5)
            logs = np.interp(decades, np.log(x), np.log(curve["distance"].abs()))
            powers = np.diff(logs) / np.log(10)
            words = f"Power of Mω with which it vanishes, predicted as κ + ½, {case}"
            # Two corrections of opposite sign compete, so the local powers' range is the error.
            power, error = aitken(powers)
            yield Finding(f"thin_exponent_{name}", power, max(error, np.ptp(powers)), words)
