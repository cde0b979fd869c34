"""Choose what a table of levels is drawn against, as a physicist would."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.hints import unknown
from vortex_spectra.studies import columns
from vortex_spectra.studies.shifts import resolved

#: Two ranges of at least this many values make a map. Fewer are easier to read as curves.
DENSE = 7
#: Values that span this ratio get a logarithmic axis.
DECADES = 300


class Layout(NamedTuple):
    x: str
    #: The quantities, a panel for each.
    ys: list[str]
    #: What tells the curves apart beside n, or the second axis of a map.
    by: str | None
    #: The other parameters that vary, a set of panels for each combination.
    rest: list[str]
    is_map: bool


def choose_layout(
    table: pd.DataFrame,
    varied: Sequence[str],
    x: str | None,
    y: str | None,
    by: str | None,
    kind: str | None,
) -> Layout:
    for key, name in {"x": x, "y": y, "by": by}.items():
        if name is not None and name not in table:
            raise InputError(f"{key} names an {unknown('column', name, list(table.columns))}.")
    if y is not None and not pd.api.types.is_numeric_dtype(table[y]):
        raise InputError(f"y must be a column of numbers, which {y} is not.")
    free = sorted(varied, key=lambda name: (-table[name].nunique(), not is_continuous(name)))
    for name in (x, by):
        _use(table, free, name)
    axes = [name for name in free if name not in ("s", "background") and _is_numeric(table, name)]
    if x is None:
        x = _use(table, free, axes.pop(0)) if axes else "n"
    second = by or next((name for name in axes if is_continuous(name)), None)
    dense = [
        name
        for name in (x, second)
        if name and is_continuous(name) and table[name].nunique() >= DENSE
    ]
    is_map = kind == "map" or (kind is None and by is None and len(dense) == 2)
    if is_map:
        by = by or _use(table, free, second or next(iter(axes), None))
        if by is None or not (_is_numeric(table, x) and _is_numeric(table, by)):
            raise InputError("A map needs two numbers that vary, x and by. Use kind: curves.")
    elif by is None:
        by = _use(table, free, next((name for name in free if name != "branch"), None))
    shifted = "shift" in table and resolved(table).any()
    ys = (
        [y]
        if y
        else ["shift"]
        if is_map and shifted
        else ["energy_normalized"] + ["shift"] * int(shifted)
    )
    return Layout(x, ys, by, free, is_map)


def _use(table: pd.DataFrame, free: list[str], name: str | None) -> Any:
    """Take a parameter out of those still free. A derived column stands for the one it follows."""
    if name in free:
        free.remove(name)
    elif name not in (None, "n") and table[name].nunique() > 1:
        followed = [x for x in free if not _determined(table, name, [y for y in free if y != x])]
        if followed:
            free.remove(followed[0])
    return name


def varied_parameters(table: pd.DataFrame) -> list[str]:
    """Return the parameters that a table scans, without those that only follow from the others.

    On vortices scanned in b, for example, ε varies too. Of two that determine each other, the
    one with the rounder values is taken to be the one that was asked for.
    """

    def priority(name: str) -> tuple[bool, int, int]:
        values = table[name].dropna().unique()
        digits = sum(len(x if isinstance(x, str) else f"{x:.13g}") for x in values)
        return name != "background", -len(values), -digits

    names = [
        x
        for x in (*columns.parameters_of(table), "background")
        if x in table and _rounded(table, [x]).nunique(dropna=False).iloc[0] > 1
    ]
    complete = [name for name in names if table[name].notna().all()]
    if "background" not in names:
        complete = names
    for name in sorted(complete, key=priority):
        if _determined(table, name, [other for other in complete if other != name]):
            complete.remove(name)
    return complete


def _determined(table: pd.DataFrame, name: Any, others: list[str]) -> bool:
    rounded = _rounded(table, [*others, name]).drop_duplicates()
    return len(rounded) == (len(rounded[others].drop_duplicates()) if others else 1)


def _rounded(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """A solved constant, such as b, may differ from row to row in its last digits."""
    return table[names].drop_duplicates().map(lambda x: f"{x:.12g}" if isinstance(x, float) else x)


def is_continuous(name: str) -> bool:
    declared = columns.parameters()
    return (
        declared[name].domain == "continuous"
        if name in declared
        else name not in ("n", "background")
    )


def _is_numeric(table: pd.DataFrame, name: str) -> bool:
    return pd.api.types.is_numeric_dtype(table[name])


def natural_scale(values: pd.Series) -> str:
    """Choose a logarithmic axis for a parameter whose values are spaced more like one."""
    distinct = np.unique(values.dropna())
    if len(distinct) < 2 or distinct[0] <= 0:
        return "linear"
    crowded = len(distinct) > 2 and np.median(distinct) < 0.35 * (distinct[0] + distinct[-1])
    return (
        "log"
        if distinct[-1] > (8 if crowded else np.inf if len(distinct) > 2 else DECADES) * distinct[0]
        else "linear"
    )


def spans_decades(values: pd.Series) -> bool:
    """Tell whether results of one sign vary by orders of magnitude."""
    values = values.dropna()
    one_sign = len(values) and ((values > 0).all() or (values < 0).all())
    return bool(one_sign and values.abs().max() > DECADES * values.abs().min())
