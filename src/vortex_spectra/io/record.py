"""The record that a table of results keeps of itself: its kind, its inputs and its values.

The call or the study that makes a table writes the record, and figures, LaTeX tables and verdicts
read it. It is stored as plain JSON data in ``table.attrs``. pandas keeps `attrs` when rows are
filtered or columns added, and Parquet files keep them too. They are lost in a CSV file, and when
tables with different records are joined, so every reader must also accept a table without a record.

A case is one combination of the parameters of a scan. It gives a row for each of its levels.
"""

import base64
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array

#: The key of the record in `attrs`.
KEY = "vortex_spectra"
#: More unsolved cases than this would swell the metadata of a Parquet file, and are not recorded.
MAX_RECORDED_CASES = 10_000
#: The same limit for the copies of the results, which then take 5 MB.
MAX_RECORDED_VALUES = 500_000
#: For each kind of table, the results whose error is the column `error`, or follows from it. Any
#: other result that has an error has it in a column NAME_error.
SHARING_THE_ERROR = {
    "levels": ("energy", "energy_normalized", "cone_energy", "cone_energy_normalized", "shift"),
    "modes": ("energy", "energy_normalized"),
    "phases": ("phase_shift", "cone_phase", "core_phase"),
    "cross_section": ("cross_section", "cone_cross_section"),
    "totals": (),
    "eigenvalues": (),
}


@dataclass(frozen=True)
class EquationRecord:
    """What a table of `eigenvalues` says about the equation that was solved."""

    #: The equation, as it was typed.
    text: str
    #: The name of the independent variable.
    variable: str
    #: The name of the eigenvalue, and so of its column.
    eigenvalue: str
    #: The formula of each parameter that is defined by others, such as {"z": "l/alpha"}.
    definitions: dict[str, str] = field(default_factory=dict)
    #: The cases that are known to have no level beyond those in the table, including those that
    #: have none at all. Each is given by its numeric parameters, so it outlives a filter of rows.
    complete_cases: list[dict[str, float]] = field(default_factory=list)
    #: The levels asked for. A level with a lower n that has no row does not exist within `between`.
    levels: int | None = None
    #: The ends of the range in which the eigenvalue was sought, as text, if one was given.
    between: list[str] | None = None
    #: The cases that have no row.
    empty_cases: list[dict[str, float]] = field(default_factory=list)


@dataclass(frozen=True)
class Coverage:
    """What was sought, so that a level that does not exist can be told from one not computed."""

    #: The number of levels asked for in each case, or None for all that are bound.
    levels: int | None
    #: The number of rows. If the table has another, the user has filtered or joined it.
    rows: int
    #: The table of unsolved cases, as JSON. It is text, since pandas copies `attrs` at every step.
    unsolved: str = "{}"
    #: For a single call, whose table has no columns for them: its parameters, and the
    #: `edge`, the energy at which its continuum starts.
    single_case: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class TableRecord:
    """What the maker of a table knew about it."""

    #: One of the keys of `SHARING_THE_ERROR`.
    kind: str
    #: The columns whose values the user chose, whether one value or a scan. So a string that was
    #: asked for by `b` lists b, and not the `epsilon` that was solved for.
    inputs: list[str]
    #: A copy of each result that has an error, and of that error, by the name of its column. It
    #: shows later whether a user has changed a value and not its error. The copies are in Base64,
    #: which `computed` decodes. A table with too many values has none.
    copies: dict[str, str]
    #: Only for the kind "eigenvalues".
    equation: EquationRecord | None = None
    #: Only for tables of levels.
    coverage: Coverage | None = None

    def computed(self, name: str) -> Array:
        """Return a column as it was computed, with all its rows. It is empty if it has no copy."""
        return np.frombuffer(base64.b64decode(self.copies.get(name, "")), "<f8")


def with_record(
    table: pd.DataFrame,
    kind: str,
    inputs: Iterable[str] = (),
    *,
    equation: EquationRecord | None = None,
    arrays: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Write the record into a finished table of results, and return that table.

    Args:
        table: The table, with all its rows and results. It is changed in place.
        kind: "levels", "modes", "phases", "cross_section", "totals" or "eigenvalues".
        inputs: The parameters that the user set or scanned. A name without a column is ignored.
        equation: The equation behind a table of the kind "eigenvalues".
        arrays: The table's columns as arrays, if the caller has them. Taking them out of the
            DataFrame again would add a noticeable part to the time of a single call.
    """
    columns: Any = table if arrays is None else arrays
    with_errors = [equation.eigenvalue] if equation else [*SHARING_THE_ERROR[kind]]
    with_errors += [name for name in columns if f"{name}_error" in columns]
    copied = [name for name in columns if name in with_errors or name.endswith("error")]
    if len(copied) * len(table) > MAX_RECORDED_VALUES:
        copied = []
    # pandas copies attrs at every operation, and a text is copied at no cost, however long.
    table.attrs[KEY] = {
        "kind": kind,
        "inputs": [name for name in dict.fromkeys(inputs) if name in columns],
        "copies": {
            name: base64.b64encode(np.asarray(columns[name], "<f8").tobytes()).decode()
            for name in copied
        },
        "equation": None if equation is None else json.dumps(vars(equation)),
    }
    return table


def with_coverage(
    table: pd.DataFrame,
    levels: int | None,
    unsolved: pd.DataFrame | None = None,
    single_case: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Add a `Coverage` to the record of a finished table of levels, and return that table.

    Args:
        table: A table that has a record. It is changed in place.
        levels: The number of levels asked for in each case, or None for all that are bound.
        unsolved: A row for each case of a scan that has no level, with its parameters and reason.
        single_case: The parameters of a single call.
    """
    cases = "{}"
    if unsolved is not None and 0 < len(unsolved) <= MAX_RECORDED_CASES:
        without_nan = unsolved.astype(object).where(unsolved.notna(), None)
        cases = json.dumps(without_nan.to_dict("list"), default=str)
    table.attrs[KEY]["coverage"] = vars(
        Coverage(levels, len(table), cases, {**(single_case or {})})
    )
    return table


def read_record(table: pd.DataFrame) -> TableRecord | None:
    """Return the record of a table, or None if it has lost it or never had one."""
    stored = table.attrs.get(KEY)
    if stored is None:
        return None
    equation = EquationRecord(**json.loads(stored["equation"])) if stored["equation"] else None
    coverage = Coverage(**stored["coverage"]) if "coverage" in stored else None
    return TableRecord(stored["kind"], stored["inputs"], stored["copies"], equation, coverage)
