"""What the rows of a table were computed from, and so which of them belong to one curve.

Two rows may be joined by a line only if their inputs differ in x alone. The inputs are the
parameters, the name and the kind of a background, and any column by which a user has told several
tables apart. The constants that a background reports, such as a string's a and c, are no inputs.
"""

import itertools
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.errors import InputError
from vortex_spectra.particles.potentials import TERMS
from vortex_spectra.studies import columns
from vortex_spectra.studies.product import BACKGROUND
from vortex_spectra.studies.tables.kinds import TableKind, recognise

#: A solved constant may differ from row to row beyond this many digits.
CONSTANT_DIGITS = 11


def cleaned(table: pd.DataFrame) -> pd.DataFrame:
    """Return a copy with plain types, in which the rows of joined tables can be compared."""
    table = _with_named_labels(table)
    named = [name for name in table.index.names if name is not None and name not in table]
    table = table.reset_index(named) if named else table
    names = [str(name) for name in table.columns]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"The table has two columns called {twice}. Rename or drop one.")
    plain = pd.DataFrame({name: _plain(table.iloc[:, i]) for i, name in enumerate(names)})
    # pandas calls an index so that it has saved to a CSV file.
    plain = plain.drop(columns=[name for name in names if name.startswith("Unnamed: ")])
    plain.attrs = dict(table.attrs)
    if "b" in table.attrs and "b" not in plain:
        # A stored table of cross-sections may hold the cone's slope here, and not in a column.
        plain["b"] = table.attrs["b"]
    kind = recognise(plain)
    for name in (*kind.results, *kind.variables, "error"):
        may_hold_text = name in plain and not is_numeric(plain, name)
        if may_hold_text and plain[name].map(lambda x: isinstance(x, str)).any():
            raise InputError(
                f"The column {name} holds text, where numbers are needed. Read the file with "
                "numeric types, or convert it with pandas.to_numeric."
            )
    for name in columns.of_particle(plain):
        if plain[name].isna().any() and _left_out(name) is not None:
            plain[name] = plain[name].astype(object).where(plain[name].notna(), _left_out(name))
            plain[name] = plain[name].infer_objects()
    for name in columns.CONSTANTS:
        if is_numeric(plain, name):
            rounded = plain[name].map(lambda x: float(f"{x:.{CONSTANT_DIGITS}g}"))
            plain[name] = plain[name].groupby(rounded).transform("first")
    return plain


def _with_named_labels(table: pd.DataFrame) -> pd.DataFrame:
    """Name each level of the index that holds labels, as the keys of `pandas.concat` do.

    The last level only counts the rows, if it holds whole numbers.
    """
    names: list[Any] = list(table.index.names)
    counts_rows = table.index.get_level_values(-1).dtype.kind in "iu"
    for level in range(len(names) - counts_rows):
        if names[level] is None:
            free = (f"label {k}" if k > 1 else "label" for k in itertools.count(1))
            names[level] = next(x for x in free if x not in table and x not in names)
    return table.rename_axis(index=names)


def _plain(column: pd.Series) -> pd.Series:
    """Turn PyArrow's, nullable and categorical types into NumPy's."""
    if str(column.dtype).lower() in ("float32", "float[pyarrow]"):
        # Widening 1.7320508 as it is would append digits that it never had.
        return pd.Series(column.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float))
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return column.reset_index(drop=True)
    values = column.astype(object).where(column.notna(), np.nan).to_numpy()
    return pd.Series([x if pd.api.types.is_hashable(x) else str(x) for x in values])


def _left_out(name: str) -> Any:
    """Return the value of a parameter in the rows of a table that had no column for it."""
    declared = columns.parameters().get(name)
    if declared is None:
        return None
    if name.endswith(tuple(f"_{term}" for term in TERMS)):
        return 0.0
    return declared.default if name == "branch" or not declared.always_listed else None


def is_numeric(table: pd.DataFrame, name: str) -> bool:
    """Tell whether a table has this column, and it holds numbers."""
    return name in table and table[name].dtype.kind in "iuf"


def parameters(table: pd.DataFrame, kind: TableKind, x: str | None = None) -> pd.DataFrame:
    """Return the inputs that we know, each blank in the rows to which it does not apply."""
    known = [*columns.of_particle(table), *kind.variables, "kind", BACKGROUND]
    given = pd.concat([_of_backgrounds(table, x), table.filter(list(set(known)))], axis=1)
    return given[[name for name in table.columns if name in given and name != "n"]]


def _of_backgrounds(table: pd.DataFrame, x: str | None) -> pd.DataFrame:
    given = table[columns.of_background(table)].copy()
    constants = [name for name in columns.CONSTANTS if is_numeric(table, name)]
    given[constants] = given[constants].astype(float)
    for _, rows in groups(table, _origin(table)):
        asked = _asked_constants(rows, x)
        given.loc[rows.index, [name for name in constants if name not in asked]] = np.nan
    return given.dropna(axis=1, how="all")


def _origin(table: pd.DataFrame) -> list[str]:
    """Return the columns that part the backgrounds which were not asked for in one mapping."""
    return [name for name in ("kind", BACKGROUND) if name in table and not is_numeric(table, name)]


def _asked_constants(rows: pd.DataFrame, x: str | None) -> Collection[str]:
    """Return which constants are parameters, for backgrounds of one kind."""
    if "epsilon" in rows and rows["epsilon"].notna().all():
        if "b" not in rows:
            return ["epsilon"]
        # Each of the two determines the other. The one with fewer and rounder values was asked for.
        asked = min(("epsilon", "b"), key=lambda name: _digits(rows[str(name)]))
        return [x] if x in ("epsilon", "b") and rows[asked].nunique() > 1 else [str(asked)]
    kind = KINDS.get(rows["kind"].iloc[0]) if "kind" in rows else None
    if kind is None:
        return columns.CONE_CONSTANTS
    # The formula of a metric may call one of its parameters a, b or c.
    return {*kind.parameters, *columns.in_formulas(rows)}


def _digits(values: pd.Series) -> int:
    return sum(len(x if isinstance(x, str) else f"{x:.13g}") for x in values.dropna().unique())


def own_columns(table: pd.DataFrame, kind: TableKind) -> list[str]:
    """Return the columns that a user has added."""
    known = {*columns.of_particle(table), *columns.of_background(table), *kind.variables}
    known |= {"kind", BACKGROUND}
    return [
        name
        for name in table.columns
        if not (name in known or kind.is_result(name) or kind.is_record(name, table))
    ]


def inputs(
    table: pd.DataFrame, kind: TableKind, x: str | None = None, results: Collection[str] = ()
) -> pd.DataFrame:
    """Return the inputs that vary. `results` are columns that the user has said are none."""
    keys = parameters(table, kind, x)
    own = [name for name in own_columns(table, kind) if name not in results]
    labels = [name for name in own if not is_numeric(table, name)]
    # A different text in each row is a remark, unless nothing else tells the rows apart.
    remarks = [name for name in labels if table[name].is_unique and len(table) > 2]
    keys = keys.join(table[[name for name in labels if name not in remarks]])
    if is_numeric(keys, BACKGROUND) and _name_is_idle(table, keys):
        keys = keys.drop(columns=BACKGROUND)
    doubtful = [name for name in (*own, *columns.CONSTANTS) if is_numeric(table, name)] + remarks
    for name in sorted(doubtful, key=lambda name: table[name].nunique()):
        if name not in keys and _tells_rows_apart(table, keys, name, x, name in own):
            keys[name] = table[name]
    return keys[[name for name in keys.columns if keys[name].nunique(dropna=False) > 1]]


def main_columns(table: pd.DataFrame) -> list[str]:
    """Return the parameters that vary, the results and their errors, in the table's order."""
    kind = recognise(table)
    keys = [*inputs(cleaned(table), kind), *kind.variables, "error"]
    return [x for x in table.columns if x in keys or kind.is_result(x.removesuffix("_error"))]


def _name_is_idle(table: pd.DataFrame, keys: pd.DataFrame) -> bool:
    """Tell whether the kinds and parameters of the backgrounds say all that their names do."""
    return follows(keys, BACKGROUND, [*keys.filter(["kind", *columns.of_background(table)])])


def _tells_rows_apart(
    table: pd.DataFrame, keys: pd.DataFrame, name: str, x: str | None, is_own: bool
) -> bool:
    """Tell whether a column of numbers is an input, and no result."""
    known = keys.join(table.filter([key for key in ("n", x) if key not in keys]))
    if distinct(known.assign(**{name: table[name]})) > distinct(known):
        return True
    if not is_own or x in (None, name):
        return False
    # A label keeps its value along x, even if each of its curves has other values of x.
    rows = known.drop(columns=x).assign(**{name: table[name]})
    return 2 * distinct(rows) <= len(table) and 2 * table[name].nunique() <= distinct(
        table[[name, x]]
    )


def curve_keys(table: pd.DataFrame, keys: pd.DataFrame, x: str, by: str | None) -> pd.DataFrame:
    """Return the fewest inputs that tell the curves against x apart, with `by` among them."""
    of_background = columns.of_background(table)
    if BACKGROUND in keys and x in of_background and follows(table, x, [BACKGROUND]):
        # Each name stands for one value of x, so the curve runs through the names.
        keys = keys.drop(columns=BACKGROUND) if _name_is_idle(table, keys) else keys
    keys = keys.drop(columns=x if x in keys else _followed(table, keys, x))
    if by not in (None, "n", x):
        keys = keys.assign(**{str(by): table[by]})

    def worth(name: str) -> tuple[bool, bool, bool, int]:
        """A name labels a curve best, then the kind, then j, and then the roundest number."""
        is_text = not is_numeric(keys, name)
        is_name = is_text and name not in (*of_background, "kind")
        return (
            is_name,
            name == "kind",
            name in ("j", "s"),
            -_digits(keys[name].astype(object).map(_text)),
        )

    names = list(keys.columns)
    for name in sorted(set(names) - {by}, key=lambda name: (worth(name), -names.index(name))):
        others = [other for other in keys.columns if other != name]
        if not is_numeric(keys, name):
            # A word says more than the numbers that happen to go with it.
            others = [other for other in others if other == by or not is_numeric(keys, other)]
        if follows(keys, name, others):
            keys = keys.drop(columns=name)
    return keys


def _text(value: Any) -> Any:
    return value if isinstance(value, float) else str(value)


def _followed(table: pd.DataFrame, keys: pd.DataFrame, x: str) -> list[str]:
    """Return the input for which a derived column, such as r_half or Mω, stands on the axis."""
    if x == "n":
        return []
    rows = keys.join(table.filter(["n", x]).drop(columns=list(keys), errors="ignore"))
    numbers = [name for name in keys.columns if is_numeric(keys, name) and is_continuous(name)]
    for name in sorted(numbers, key=lambda name: -keys[name].nunique()):
        if not follows(rows, x, [other for other in rows.columns if other not in (name, x)]):
            return [name]
    return []


def varies_on_one_background(table: pd.DataFrame, keys: pd.DataFrame, name: str) -> bool:
    """Tell a scanned parameter from one that only differs between named backgrounds."""
    if name not in columns.of_background(table):
        return True
    return not follows(keys.assign(**dict(table[_origin(table)])), name, _origin(table))


def is_continuous(name: str) -> bool:
    """Tell whether a line may join the values of this column."""
    declared = columns.parameters()
    if name in declared:
        return declared[name].is_continuous
    return name not in ("n", BACKGROUND, "kind")


def follows(table: pd.DataFrame, name: str, others: Sequence[str]) -> bool:
    """Tell whether rows that agree in the other columns agree in this one."""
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
