"""Compare a run's tables and figure data with those in resources/expected, for the rule `compare`.

Two numbers agree if they differ by no more than the sum of their errors. The error of a column
`X` is in the column `X_error`. A column without one is a label or an input, and must be the same.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError

#: The relative difference that is always allowed, as a figure's file keeps only twelve digits.
RELATIVE_ROUNDING = 1e-11


class Difference(NamedTuple):
    """The entry of a table whose difference is largest, relative to its tolerance."""

    #: The difference divided by its tolerance. Above 1 the files disagree.
    ratio: float
    #: A sentence that names the entry and gives both values.
    text: str


def require_agreement(computed: Sequence[str], expected: Sequence[str]) -> str:
    """Compare two lists of CSV files pair by pair, and return a line on each, the worst first.

    Raises:
        InputError: With those lines, if any pair differs by more than its errors.
    """
    differences = {
        new: largest_difference(_read(new), _read(old))
        for new, old in zip(computed, expected, strict=True)
    }
    ordered = sorted(differences.items(), key=lambda item: -item[1].ratio)
    lines = [f"  {'DIFFERS' if x.ratio > 1 else 'agrees '} {name}: {x.text}" for name, x in ordered]
    count = sum(x.ratio > 1 for x in differences.values())
    if count:
        heading = (
            f"{count} of {len(differences)} files differ from resources/expected past their errors."
        )
        raise InputError("\n".join([heading, *lines]))
    heading = f"All {len(differences)} files agree with resources/expected within their errors."
    return "\n".join([heading, *lines])


def largest_difference(computed: pd.DataFrame, expected: pd.DataFrame) -> Difference:
    """Return the difference between two tables that is largest relative to its error."""
    if list(computed) != list(expected) or len(computed) != len(expected):
        return Difference(np.inf, "it has other rows or columns, as under another configuration")
    errors = {f"{name}_error" for name in computed.columns}
    return max(
        _largest_in_column(computed, expected, name)
        for name in computed.columns
        if name not in errors
    )


def _largest_in_column(computed: pd.DataFrame, expected: pd.DataFrame, name: str) -> Difference:
    """Return the worst entry of one column. A changed text, or a new or lost NaN, has ratio ∞."""
    if not all(pd.api.types.is_numeric_dtype(x[name]) for x in (computed, expected)):
        if computed[name].equals(expected[name]):
            return Difference(0.0, f"{name} has the same texts")
        return Difference(np.inf, f"{name} has other texts")
    new, old = computed[name].to_numpy(float), expected[name].to_numpy(float)
    allowed = RELATIVE_ROUNDING * np.abs(old)
    if f"{name}_error" in computed:
        allowed = (
            allowed + computed[f"{name}_error"].to_numpy() + expected[f"{name}_error"].to_numpy()
        )
    is_same = (new == old) | (np.isnan(new) & np.isnan(old))
    if is_same.all():
        return Difference(0.0, "every number is the same")
    with np.errstate(all="ignore"):
        ratios = np.where(is_same, 0, np.nan_to_num(np.abs(new - old) / allowed, nan=np.inf))
    row = int(np.argmax(ratios))
    return Difference(
        float(ratios[row]),
        f"{name} in row {row + 1} is {new[row]:.12g} against {old[row]:.12g}, a difference of "
        f"{abs(new[row] - old[row]):.1e} where {allowed[row]:.1e} is allowed",
    )


def _read(path: str) -> pd.DataFrame:
    try:
        return pd.read_csv(path)
    except ValueError as error:
        raise InputError(f"{path} is not a CSV file in UTF-8: {error}") from None
