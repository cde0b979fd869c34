"""Which columns of a table are inputs: what its rows were computed from.

A figure joins two rows by a line only if their inputs differ in x alone, a LaTeX table prints the
inputs that vary, and a verdict names a row by them. There are two sorts of input:

- The parameters, which bear the name of one that we declare. For an equation that the user typed
  (`kind.is_typed_equation`), they are those in the table's record (`io/record.py`).
- The labels, which a user has added to tell joined tables apart.

The constants of a background, such as its lapse a and its slope b far away, are results, except
those by which it was asked for. The column "kind" holds the kind of background, and "background"
the name or index that the user gave it. An argument `kind` is the kind of table. Every table must
first go through `cleaning.cleaned`.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.io.record import read_record
from vortex_spectra.studies.product import BACKGROUND
from vortex_spectra.studies.tables import columns
from vortex_spectra.studies.tables.kinds import TableKind

#: The strength of a string's gravity is set by either of these, and the other is solved for.
GRAVITY = ("epsilon", "b")


def parameters(table: pd.DataFrame, kind: TableKind) -> pd.DataFrame:
    """Return the columns that are parameters, whether they vary or not, without `n`.

    A constant such as b is a parameter of one background and a result of another. It is NaN in the
    rows in which it is a result.
    """
    record = read_record(table)
    if kind.is_typed_equation:
        # Without a record, go by the order of the columns: the parameters stand before n.
        names = list(table.columns)
        listed = record.inputs if record else set(names[: names.index("n")]) - {"case"}
        return table[[name for name in names if name in listed]]
    declared = _declared_columns(table) | (kind.variables.keys() - {"n"})
    chosen = table[[name for name in table.columns if name in declared]].copy()
    constants = [name for name in columns.CONSTANTS if is_numeric(chosen, name)]
    chosen[constants] = chosen[constants].astype(float)
    for _, rows in groups(table, _background_labels(table)):
        requested = _requested_constants(rows, record.inputs if record else ())
        chosen.loc[rows.index, [name for name in constants if name not in requested]] = np.nan
    return chosen.dropna(axis=1, how="all")


def _declared_columns(table: pd.DataFrame) -> set[str]:
    """Return the columns that describe the particle or the background."""
    return {*columns.of_particle(table), *columns.of_background(table), "kind", BACKGROUND}


def _background_labels(table: pd.DataFrame) -> list[str]:
    """Return the columns that name each row's background in words."""
    return [name for name in ("kind", BACKGROUND) if name in table and not is_numeric(table, name)]


def _requested_constants(rows: pd.DataFrame, recorded: Collection[str]) -> Collection[str]:
    """Return which of the constants are parameters, in rows with one kind of background.

    Args:
        rows: The rows of one named background, or of one kind.
        recorded: The inputs that the table's record lists, if it has one.
    """
    if "epsilon" in rows and rows["epsilon"].notna().all():
        # The record lists both if the scan also has cones, and a joined table has no record.
        candidates = [name for name in GRAVITY if name in recorded and name in rows]
        candidates = candidates or [name for name in rows.columns if name in GRAVITY]
        # The one that is solved for changes with every other coupling, and so has more values.
        return [min(candidates, key=lambda name: rows[name].nunique())]
    background = KINDS.get(rows["kind"].iloc[0]) if "kind" in rows else None
    if background is None:
        return columns.CONE_CONSTANTS
    # The formula of a metric may call one of its parameters a, b or c.
    return {*background.parameters, *columns.in_formulas(rows)}


def added_columns(table: pd.DataFrame, kind: TableKind) -> list[str]:
    """Return the columns that a user has added."""
    declared = set(parameters(table, kind)) if kind.is_typed_equation else _declared_columns(table)
    return [
        name
        for name in table.columns
        if name not in declared
        and name not in kind.variables
        and not kind.is_result(name)
        and not kind.is_diagnostic(name, table)
    ]


def inputs(
    table: pd.DataFrame, kind: TableKind, x: str | None = None, results: Collection[str] = ()
) -> pd.DataFrame:
    """Return the inputs that vary, as columns.

    With a record, these are the parameters, and an added column is a result, such as a binding
    energy. Without one, the table may have been joined from several. An added column is then a
    label, unless it holds numbers that change along the curves. In either case, a column is an
    input if some rows differ in nothing else.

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
    possible_labels = added if read_record(table) is None else []
    # Two metrics that were given as functions may differ in nothing but their constants.
    constants = [] if kind.is_typed_equation else _varying(table, table.filter(columns.CONSTANTS))
    candidates = [name for name in (*added, *constants) if name not in keys]
    # Where several columns tell the same rows apart, the best label comes first and is taken.
    candidates.sort(key=lambda name: (is_numeric(table, name), table[name].nunique()))
    for name in candidates:
        coordinates = keys.join(table.filter([key for key in {"n", x} if key not in keys]))
        tells_rows_apart = name not in coordinates and not follows(
            coordinates.join(table[name]), name, list(coordinates.columns)
        )
        if tells_rows_apart or (name in possible_labels and _is_label(table[name], coordinates, x)):
            keys = keys.join(table[name])
    return keys


def _varying(table: pd.DataFrame, names: Iterable[Any]) -> list[str]:
    """Return the columns among `names` that take more than one value. NaN counts as one."""
    return [name for name in names if table[name].nunique(dropna=False) > 1]


def _is_label(column: pd.Series, coordinates: pd.DataFrame, x: str | None) -> bool:
    """Tell whether an added column holds text, or a number that repeats along every curve.

    This keeps apart joined tables that have different values of x, so that no two rows are alike.

    Args:
        column: The added column.
        coordinates: The inputs that are known so far, with n and x.
        x: The horizontal axis, or None if no curves are drawn.
    """
    if column.dtype.kind not in "iuf":
        return True
    if x is None or x == column.name:
        return False
    others = [name for name in coordinates.columns if name != x]
    curves = [column[rows.index].dropna() for _, rows in groups(coordinates, others)]
    # Two rows may well be one from each table, so they count only if no curve is longer.
    least_length = min(3, max(map(len, curves)))
    return not any(curve.is_unique for curve in curves if len(curve) >= least_length)


def name_is_redundant(keys: pd.DataFrame) -> bool:
    """Tell whether the kinds and parameters of the backgrounds say all that their names do.

    `keys` is a table of inputs, with the column "background".
    """
    return follows(keys, BACKGROUND, [*keys.filter(["kind", *columns.of_background(keys)])])


def is_scanned(table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, name: str) -> bool:
    """Tell whether the input `name` is scanned, or only differs between the named backgrounds.

    `keys` is the result of `inputs`.
    """
    if kind.is_typed_equation or name not in columns.of_background(table):
        return True
    labels = _background_labels(table)
    return not follows(keys.assign(**dict(table[labels])), name, labels)


def is_continuous(name: str, kind: TableKind) -> bool:
    """Tell whether a line may join the values of this column."""
    if kind.is_typed_equation:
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
    count = len(table[list(others)].drop_duplicates()) if others else 1
    return len(table[[*others, name]].drop_duplicates()) == count


def groups(table: pd.DataFrame, names: Sequence[str]) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """Return (values by name, rows) for each combination of these columns, in the table's order."""
    if not names:
        return [({}, table)]
    grouped = table.groupby(list(names), sort=False, dropna=False)
    return [(dict(zip(names, key, strict=True)), rows) for key, rows in grouped]
