"""Select rows of a study's table, for the paper's figures and findings.

A user may have changed the study, so a parameter or a value may be absent. That selects no rows.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.functions.formula import number_from
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

#: The relative difference up to which two values of a parameter are the same.
ROUNDING = 1e-12
#: The same for a value that a user has typed, perhaps to only ten digits.
TYPED_DIGITS = 1e-9


def select(frame: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """Return the rows that have these parameters. A missing column matches nothing."""
    keep = np.ones(len(frame), dtype=bool)
    for name, value in wanted.items():
        if name not in frame:
            return frame.iloc[:0]
        if isinstance(value, str):
            keep &= (frame[name] == value).to_numpy(dtype=bool, na_value=False)
        else:
            keep &= np.isclose(frame[name].to_numpy(float, na_value=np.nan), value, ROUNDING, 0)
    return frame[keep]


def equal_to(column: pd.Series, typed: Any) -> np.ndarray:
    """Tell which rows have a value that a user has typed, such as 0.5, "1/2" or "negative"."""
    if column.dtype.kind not in "iuf":
        return np.asarray(column.to_numpy(object) == typed)
    return np.isclose(
        column, number_from(typed) if isinstance(typed, str) else typed, TYPED_DIGITS, 0
    )


def whole_strings(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the positive levels on vortices that have neither N nor L replaced by the cone's."""
    return select(levels, kind="vortex", resolve="both", branch="positive")


def series(
    levels: pd.DataFrame, study: Section, *along: str
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Yield `(values of the other parameters, rows)` for each set in which only `along` vary."""
    others = [name for name in cases.varied(study) if name not in along]
    if not others:
        yield {}, levels
        return
    for values, rows in levels.groupby(others, sort=False):
        yield dict(zip(others, values, strict=True)), rows


def channel_sign(levels: pd.DataFrame, sign: int) -> pd.DataFrame:
    """Return the rows in which the spin label s times the angular momentum j has this sign."""
    return levels[sign * levels["s"] * levels["j"] > 0] if "s" in levels else levels.iloc[:0]


def at_levels(
    levels: pd.DataFrame, study: Section, along: str
) -> Iterator[tuple[int, int, pd.DataFrame]]:
    """Yield `(sign of sj, n, rows sorted by along)`, from the first series of each sign."""
    for sign in (1, -1):
        rows = first_series(channel_sign(levels, sign), study, along)
        for n in rows["n"].unique():
            yield sign, int(n), rows[rows["n"] == n].sort_values(along)


def first_series(levels: pd.DataFrame, study: Section, *along: str) -> pd.DataFrame:
    """Return the first set of rows that differ only in these parameters."""
    return next((rows for _, rows in series(levels, study, *along)), levels)
