"""The findings on the change of sign."""

from collections.abc import Iterator

import pandas as pd

from vortex_spectra.beyond.finding import Finding


def zeros(crossings: pd.DataFrame) -> Iterator[Finding]:
    """Report each β at which a shift passes through zero."""
    for row in crossings.to_dict("records"):
        variant = row["variant"].replace(" = ", "_")
        suffix = f"_{variant}" if variant else f"_n{row['n']}" if row["n"] else ""
        where = f"at the zero of the shift of n = {row['n']}"
        where += f", for {row['variant'].replace('omega', 'ω')}" if variant else ""
        yield Finding(f"sign_change_beta{suffix}", row["beta"], row["beta_error"], f"β {where}")
        if not variant:
            radius = row["r_half"], row["r_half_error"]
            yield Finding(f"sign_change_r_half{suffix}", *radius, f"Core radius r½ {where}")


def excited_levels(levels: pd.DataFrame) -> Iterator[Finding]:
    """Report the least shift of an excited level, which is positive if none changes sign."""
    rows = levels[levels["n"] > 0]
    if len(rows):
        least = rows["shift"].argmin()
        words = f"Least shift of n = 1 to {rows['n'].max()} on the scan; if positive, none crosses"
        values = rows["shift"].iloc[least], rows["shift_error"].iloc[least]
        yield Finding("least_excited_shift", *values, words)
