"""Bring a table that a user has edited, joined or read from a file back to one standard form.

`vs.plot`, `vs.latex` and `vs.judge` call `cleaned` first, and the other modules of this folder rely
on its result. The constants are those of a background far away: its lapse a, its slope b, etc.
"""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.io.csv import unescaped
from vortex_spectra.particles.potentials import TERMS
from vortex_spectra.studies.tables import columns
from vortex_spectra.studies.tables.inputs import is_numeric
from vortex_spectra.studies.tables.kinds import recognise

#: Two solutions of one string agree in their constants to this many digits.
CONSTANT_DIGITS = 11


def cleaned(table: pd.DataFrame) -> pd.DataFrame:
    """Return a copy of a user's table in the form in which we made it.

    This undoes what joining tables, converting their types or saving them as CSV has done. The copy
    has NumPy's types, a plain index, and a value for every parameter in every row.

    Raises:
        InputError: Two columns have the same name, or a result is text.
    """
    table = _index_as_columns(table)
    names = [str(name) for name in table.columns]
    repeated = [name for name in names if names.count(name) > 1]
    if repeated:
        raise InputError(f"The table has two columns called {repeated[0]}. Rename or drop one.")
    result = pd.DataFrame({name: _as_numpy(table.iloc[:, i]) for i, name in enumerate(names)})
    # This is what pandas calls an index that it has saved to a CSV file.
    result = result.drop(columns=[name for name in names if name.startswith("Unnamed: ")])
    result.attrs = dict(table.attrs)
    if "b" in table.attrs and "b" not in result:
        # A stored table of cross-sections may hold the cone's slope here, and not in a column.
        result["b"] = table.attrs["b"]
    kind = recognise(result)
    _require_numbers(result, [*kind.results, *kind.variables, "error"])
    if not kind.is_typed_equation:
        _fill_in_defaults(result)
        _unify_constants(result)
    can_normalise = {"energy_normalized", "cone_energy", "a"} <= set(names)
    if can_normalise and "cone_energy_normalized" not in names:
        # A table of levels from an earlier release may lack this column.
        result["cone_energy_normalized"] = result["cone_energy"] / result["a"]
    return result


def _index_as_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Turn each level of the index that holds labels, such as the keys of `concat`, into a column.

    An unnamed last level of whole numbers only counts the rows.
    """
    names: list[Any] = list(table.index.names)
    counts_rows = table.index.get_level_values(-1).dtype.kind in "iu"
    for level in range(len(names) - 1 if counts_rows else len(names)):
        if names[level] is None:
            candidates = (f"label {k}" if k > 1 else "label" for k in itertools.count(1))
            names[level] = next(x for x in candidates if x not in table and x not in names)
    levels = [name for name in names if name is not None and name not in table]
    return table.rename_axis(index=names).reset_index(levels) if levels else table


def _as_numpy(column: pd.Series) -> pd.Series:
    """Turn PyArrow's, nullable and categorical types into NumPy's, and undo the escapes of CSV.

    The result has a plain index. A cell such as a list, by which pandas cannot group, becomes text.
    """
    if str(column.dtype).lower() in ("float32", "float[pyarrow]"):
        # Widening 1.7320508 as it is would append digits that it never had.
        return pd.Series(column.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float))
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
        return column.reset_index(drop=True)
    values = column.astype(object).where(column.notna(), np.nan).to_numpy()
    return pd.Series([unescaped(x) if pd.api.types.is_hashable(x) else str(x) for x in values])


def _require_numbers(table: pd.DataFrame, names: list[str]) -> None:
    """Raise `InputError` if one of these columns holds text. Those that are absent are skipped."""
    for name in names:
        may_hold_text = name in table and not is_numeric(table, name)
        if may_hold_text and any(isinstance(value, str) for value in table[name]):
            raise InputError(
                f"The column {name} holds text, where numbers are needed. Read the file with "
                "numeric types, or convert it with pandas.to_numeric."
            )


def _fill_in_defaults(table: pd.DataFrame) -> None:
    """Give a parameter its default in the rows of a joined table that had no column for it."""
    declared = columns.parameters()
    for name in columns.of_particle(table):
        if name not in declared or table[name].notna().all():
            continue
        if name.endswith(tuple(f"_{term}" for term in TERMS)):
            # An absent term of a potential, such as vector_coulomb, is zero.
            default = 0.0
        elif name == "branch" or not declared[name].always_listed:
            default = declared[name].default
        else:
            # Our tables always have this column if it applies, as s does not with kz.
            continue
        if default is not None:
            filled = table[name].astype(object).where(table[name].notna(), default)
            table[name] = filled.infer_objects()


def _unify_constants(table: pd.DataFrame) -> None:
    """Make the values of a solved constant equal where they differ only by rounding."""
    for name in columns.CONSTANTS:
        if is_numeric(table, name):
            rounded = table[name].map(lambda x: float(f"{x:.{CONSTANT_DIGITS}g}"))
            table[name] = table[name].groupby(rounded).transform("first")
