"""Hold a run's tables and figure data against those that the repository keeps.

Two numbers agree if they differ by no more than the sum of their errors. The error of a column
`X` is in the column `X_error`. A column without one is a label or an input, and must be the same.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError

#: A figure's file keeps twelve digits.
RELATIVE_ROUNDING = 1e-11


class Difference(NamedTuple):
    """The place in a file at which it comes nearest to its allowance, or passes it the most."""

    #: The difference over what is allowed. Past 1 the files disagree.
    ratio: float
    text: str


def require_agreement(computed: Sequence[str], expected: Sequence[str]) -> str:
    """Return the largest difference of each pair of files, or raise an InputError with them."""
    pairs = zip(computed, expected, strict=True)
    found = {ours: largest_difference(_read(ours), _read(kept)) for ours, kept in pairs}
    ordered = sorted(found.items(), key=lambda item: -item[1].ratio)
    lines = [f"  {'DIFFERS' if x.ratio > 1 else 'agrees '} {name}: {x.text}" for name, x in ordered]
    count = sum(x.ratio > 1 for x in found.values())
    if count:
        heading = f"{count} of {len(found)} files differ from resources/expected past their errors."
        raise InputError("\n".join([heading, *lines]))
    heading = f"All {len(found)} files agree with resources/expected within their errors."
    return "\n".join([heading, *lines])


def largest_difference(ours: pd.DataFrame, kept: pd.DataFrame) -> Difference:
    """Return the difference between two tables that is largest relative to its error."""
    if list(ours) != list(kept) or len(ours) != len(kept):
        return Difference(np.inf, "it has other rows or columns, as under another configuration")
    errors = {f"{name}_error" for name in ours.columns}
    return max(_of_column(ours, kept, name) for name in ours.columns if name not in errors)


def _of_column(ours: pd.DataFrame, kept: pd.DataFrame, name: str) -> Difference:
    if not all(pd.api.types.is_numeric_dtype(x[name]) for x in (ours, kept)):
        ratio = 0.0 if ours[name].equals(kept[name]) else np.inf
        return Difference(ratio, f"{name} has {'other' if ratio else 'the same'} texts")
    new, old = ours[name].to_numpy(float), kept[name].to_numpy(float)
    allowed = RELATIVE_ROUNDING * np.abs(old)
    if f"{name}_error" in ours:
        allowed = allowed + ours[f"{name}_error"].to_numpy() + kept[f"{name}_error"].to_numpy()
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
