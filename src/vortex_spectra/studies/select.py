"""Select rows of a study's table of levels, for figures and for the reports' conclusions.

That table has a row for each case (one combination of the study's parameters) and level n, and a
column for each parameter and result. A series is a set of rows in which only chosen parameters
vary. j is the total angular momentum and s = ±1 the spin label. The sign of their product sj parts
the oscillator's levels in two: on the ideal cone, only those with sj < 0 depend on j and the
deficit angle.

A user may have changed the study, so a column or a value that is selected by may be absent. That
selects no rows. The columns n and j, and a parameter `along` which rows are sorted, must exist.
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
    """Return the rows whose columns have the `wanted` values. A missing column matches nothing."""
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


def positive_vortex_levels(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the positive-energy levels on cosmic strings with a vortex's whole metric.

    With `resolve` = "both", the lapse N and the circumferential radius L are both the vortex's. Its
    other values replace N or L by the cone's, for comparison, and those rows are left out.
    """
    return select(levels, kind="vortex", resolve="both", branch="positive")


def series(
    levels: pd.DataFrame, study: Section, *along: str
) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Split a study's levels into the series in which only the parameters `along` vary.

    Yields:
        The values of the other parameters that the study varies, and the rows that have them.
        The series come in the order of their first rows.
    """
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
    """Yield one curve for each sign of sj and each level n, as (sign, n, rows).

    The rows are sorted by the parameter `along`. If the study varies further parameters, only the
    first series of each sign is used.
    """
    for sign in (1, -1):
        rows = first_series(channel_sign(levels, sign), study, along)
        for n in rows["n"].unique():
            yield sign, int(n), rows[rows["n"] == n].sort_values(along)


def first_series(levels: pd.DataFrame, study: Section, *along: str) -> pd.DataFrame:
    """Return the rows of the first of the `series`, or the empty table if there is none."""
    return next((rows for _, rows in series(levels, study, *along)), levels)
