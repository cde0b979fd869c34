"""The findings on the ladder of chiral modes."""

from collections.abc import Iterator

import pandas as pd

from vortex_spectra.beyond.finding import Finding


def first_modes(thresholds: pd.DataFrame) -> Iterator[Finding]:
    """Report the Yukawa coupling at which each string binds its first massive mode."""
    for (winding, epsilon), channels in thresholds.groupby(["winding", "epsilon"]):
        row = channels.nsmallest(1, "yukawa").iloc[0]
        string = f"winding {winding:g} and ε = {epsilon:g}"
        words = f"Coupling of the first massive mode, for {string}: |j| = {row['j']:g}"
        yield Finding(
            f"first_mode_winding_{winding:g}_epsilon_{epsilon:g}",
            row["yukawa"],
            row["error"],
            words,
        )
