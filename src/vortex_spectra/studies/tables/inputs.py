"""Which columns of a table are inputs: what its rows were computed from.

The inputs are the columns that bear the name of a parameter, the name and the kind of a background,
and the labels that a user has added to tell joined tables apart. The constants that a background
reports, such as a string's a and c, are results. A figure joins two rows by a line only if their
inputs differ in x alone, and a LaTeX table prints the inputs that vary.

The record is the metadata that a table carries from its computation (`io/record.py`). A kind of
table `has_user_symbols` if it comes from an equation that the user wrote out, so that the names of
its columns mean nothing to us.

A table that a user may have edited must first go through `cleaning.cleaned`.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.io.record import read_record
from vortex_spectra.studies import columns
from vortex_spectra.studies.product import BACKGROUND
from vortex_spectra.studies.tables.kinds import TableKind

#: The strength of a string's gravity is set by either of these, and the other is solved for.
GRAVITY = ("epsilon", "b")


def parameters(table: pd.DataFrame, kind: TableKind) -> pd.DataFrame:
    """Return the columns that are parameters, whether they vary or not, without `n`.

    A constant such as b is a parameter of one background and a result of another. It is NaN in the
    rows in which it is a result.
    """
    record = read_record(table)
    if kind.has_user_symbols:
        names = list(table.columns)
        if record is not None:
            return table[[name for name in names if name in record.inputs]]
        return table[[name for name in names[: names.index("n")] if name != "case"]]
    known = {*columns.of_particle(table), *columns.of_background(table), *kind.variables}
    known |= {"kind", BACKGROUND}
    chosen = table[[name for name in table.columns if name in known and name != "n"]].copy()
    constants = [name for name in columns.CONSTANTS if is_numeric(chosen, name)]
    chosen[constants] = chosen[constants].astype(float)
    for _, rows in groups(table, _background_labels(table)):
        requested = _requested_constants(rows, record.inputs if record else ())
        chosen.loc[rows.index, [name for name in constants if name not in requested]] = np.nan
    return chosen.dropna(axis=1, how="all")


def _background_labels(table: pd.DataFrame) -> list[str]:
    """Return those of `kind` and `background` that the table has, and that hold text."""
    return [name for name in ("kind", BACKGROUND) if name in table and not is_numeric(table, name)]


def _requested_constants(rows: pd.DataFrame, recorded: Collection[str]) -> Collection[str]:
    """Return which of the constants are parameters, in rows with one kind of background.

    Args:
        rows: The rows of one named background, or of one kind.
        recorded: The inputs that the table's record lists, if it has one.
    """
    if "epsilon" in rows and rows["epsilon"].notna().all():
        # A table that also holds cones records b as an input in any case, so ε wins a tie.
        candidates = [name for name in GRAVITY if name in recorded and name in rows]
        candidates = candidates or [name for name in rows.columns if name in GRAVITY]
        # The solved one changes with every coupling, so the requested one has the fewer values.
        return [min(candidates, key=lambda name: rows[name].nunique())]
    background = KINDS.get(rows["kind"].iloc[0]) if "kind" in rows else None
    if background is None:
        return columns.CONE_CONSTANTS
    # The formula of a metric may call one of its parameters a, b or c.
    return {*background.parameters, *columns.in_formulas(rows)}


def added_columns(table: pd.DataFrame, kind: TableKind) -> list[str]:
    """Return the columns that a user has added."""
    if kind.has_user_symbols:
        known = set(parameters(table, kind))
    else:
        known = {*columns.of_particle(table), *columns.of_background(table), "kind", BACKGROUND}
    return [
        name
        for name in table.columns
        if name not in known
        and name not in kind.variables
        and not kind.is_result(name)
        and not kind.is_diagnostic(name, table)
    ]


def inputs(
    table: pd.DataFrame, kind: TableKind, x: str | None = None, results: Collection[str] = ()
) -> pd.DataFrame:
    """Return the inputs that vary, as columns.

    A column that the user has added may be a label, such as the name of a model, or a result, such
    as a binding energy. It is a label if rows that are otherwise alike differ in it, or if it holds
    text that recurs. In a figure it is also a label if it keeps its value along the curves.

    Args:
        table: A cleaned table.
        kind: Its kind.
        x: The horizontal axis, if the table is to be drawn.
        results: Columns to treat as results, never as inputs.
    """
    keys = parameters(table, kind)
    if is_numeric(keys, BACKGROUND) and name_is_redundant(keys):
        keys = keys.drop(columns=BACKGROUND)
    keys = keys[_varying(keys, keys.columns)]
    added = _varying(table, [name for name in added_columns(table, kind) if name not in results])
    for name in added:
        # A different text in each of many rows is a remark.
        if not is_numeric(table, name) and (len(table) <= 2 or not table[name].is_unique):
            keys = keys.assign(**{name: table[name]})
    # Two metrics that were given as functions may differ in nothing but their constants.
    constants = [name for name in columns.CONSTANTS if is_numeric(table, name)]
    candidates = added if kind.has_user_symbols else [*added, *_varying(table, constants)]
    for name in sorted(candidates, key=lambda name: table[name].nunique()):
        if name in keys:
            continue
        coordinates = keys.join(table.filter([key for key in {"n", x} if key not in keys]))
        extended = coordinates.assign(**{name: table[name]})
        tells_rows_apart = distinct(extended) > distinct(coordinates)
        if tells_rows_apart or (name in added and _labels_curves(table[name], coordinates, x)):
            keys = keys.assign(**{name: table[name]})
    return keys


def _varying(table: pd.DataFrame, names: Iterable[str]) -> list[str]:
    """Return those of these columns that take more than one value. NaN counts as one."""
    return [name for name in names if table[name].nunique(dropna=False) > 1]


def _labels_curves(column: pd.Series, coordinates: pd.DataFrame, x: str | None) -> bool:
    """Tell whether a column keeps its value along x, where a result would change at every step.

    This tells apart joined scans that have different values of x, so that no two rows are alike.
    """
    if x is None or x == column.name:
        return False
    others = [name for name in coordinates.columns if name != x]
    curves = [column[rows.index].dropna() for _, rows in groups(coordinates, others)]
    # Two rows may well be the ends of two curves, unless no curve is longer.
    enough = min(3, max(map(len, curves)))
    return not any(curve.is_unique for curve in curves if len(curve) >= enough)


def name_is_redundant(keys: pd.DataFrame) -> bool:
    """Tell whether the kinds and parameters of the backgrounds say all that their names do."""
    return follows(keys, BACKGROUND, [*keys.filter(["kind", *columns.of_background(keys)])])


def is_scanned(table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, name: str) -> bool:
    """Tell a scanned input, one of `keys`, from one that only differs between named backgrounds."""
    if kind.has_user_symbols or name not in columns.of_background(table):
        return True
    labels = _background_labels(table)
    return not follows(keys.assign(**dict(table[labels])), name, labels)


def is_continuous(name: str, kind: TableKind) -> bool:
    """Tell whether a line may join the values of this column."""
    if kind.has_user_symbols:
        return name != "n"
    declared = columns.parameters()
    if name in declared:
        return declared[name].is_continuous
    return name not in ("n", BACKGROUND, "kind")


def is_numeric(table: pd.DataFrame, name: str) -> bool:
    """Tell whether a table has this column, and it holds numbers."""
    return name in table and table[name].dtype.kind in "iuf"


def follows(table: pd.DataFrame, name: str, others: Sequence[str]) -> bool:
    """Tell whether the column `name` is a function of the `others`: equal wherever they all are."""
    return distinct(table[[*others, name]]) == distinct(table[list(others)])


def distinct(table: pd.DataFrame) -> int:
    """Return the number of different rows. A table without columns has one."""
    return len(table.drop_duplicates()) if len(table.columns) else 1


def groups(table: pd.DataFrame, names: Sequence[str]) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """Return each combination of these columns with its rows, in the order of the table."""
    if not names:
        return [({}, table)]
    grouped = table.groupby(list(names), sort=False, dropna=False)
    return [(dict(zip(names, key, strict=True)), rows) for key, rows in grouped]
