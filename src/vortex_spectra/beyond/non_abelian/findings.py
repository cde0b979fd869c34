"""The findings on non-Abelian strings."""

from collections.abc import Iterator

import pandas as pd

from vortex_spectra.beyond.finding import SIGNS, WORDS, Finding
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import at_levels

#: The sign of sj and the level whose shifts are reported.
CHANNELS = ((1, 1), (-1, 0))


def curves(
    levels: pd.DataFrame, matched: pd.DataFrame, study: Section
) -> Iterator[tuple[int, int, pd.DataFrame]]:
    """Yield each sign of sj and level, with its rows along g and the search's columns."""
    if len(matched):
        yield from at_levels(levels.merge(matched, on=["case", "n"]), study, "g")


def collect(levels: pd.DataFrame, matched: pd.DataFrame, study: Section) -> Iterator[Finding]:
    """Report by how much the shifts on U(2) strings differ from the Abelian ones."""
    for sign, n, curve in curves(levels, matched, study):
        if (sign, n) == (1, 0):
            words = "Largest shift of n = 0, sj > 0, over all g; it is 0 if N ≡ 1"
            size = curve["shift"].abs().max(), curve["shift_error"].max()
            yield Finding("non_abelian_ground", *size, words)
        for row in curve.iloc[[0, -1]].to_dict("records") if (sign, n) in CHANNELS else []:
            name, where = (
                f"g_{row['g']:g}_{SIGNS[sign]}",
                f"n = {n}, {WORDS[sign]}, g = {row['g']:g}",
            )
            for part, column, words in (
                ("difference", "shift", "Shift less the Abelian string's"),
                ("remainder", "matched", "What is left of that with the same offset c"),
            ):
                error = row[f"{column}_error"] + row["abelian_error"]
                value = row[column] - row["abelian"]
                yield Finding(f"non_abelian_{part}_{name}", value, error, f"{words}, {where}")
