"""The record that a table of results keeps of itself: its kind, its inputs and its precision.

The call or the study that makes a table writes the record, and figures, LaTeX tables and verdicts
read it. It is stored as plain JSON data in ``table.attrs``. pandas keeps `attrs` when rows are
filtered or columns added, and Parquet files keep them too. They are lost in a CSV file, and when
tables with different records are joined, so every reader must also accept a table without a record.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

#: The key of the record in `attrs`.
KEY = "vortex_spectra"
#: More unsolved cases than this would swell the metadata of a Parquet file, and are not recorded.
MAX_RECORDED_CASES = 10_000
#: For each kind of table, the results whose error is the column `error`, up to a constant factor.
#: Any other result that has an error has it in a column NAME_error.
SHARING_THE_ERROR = {
    "levels": ("energy", "energy_normalized", "cone_energy", "cone_energy_normalized"),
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
    #: For a single call, whose table has no columns for them: its parameters, and its `edge`.
    single_case: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class TableRecord:
    """What the maker of a table knew about it."""

    #: One of the keys of `SHARING_THE_ERROR`.
    kind: str
    #: The columns whose values the user chose, whether one value or a scan. So a string that was
    #: asked for by `b` lists b, and not the `epsilon` that was solved for.
    inputs: list[str]
    #: For each result, the largest ratio |value / error| in the table. A larger ratio later on
    #: shows that the value was rescaled without its error.
    precision: dict[str, float]
    #: Only for the kind "eigenvalues".
    equation: EquationRecord | None = None
    #: Only for tables of levels.
    coverage: Coverage | None = None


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
    errors = {name.removesuffix("_error"): name for name in columns if name.endswith("_error")}
    errors |= dict.fromkeys([equation.eigenvalue] if equation else SHARING_THE_ERROR[kind], "error")
    table.attrs[KEY] = {
        "kind": kind,
        "inputs": [name for name in dict.fromkeys(inputs) if name in columns],
        "precision": {
            name: largest_ratio(columns[name], columns[error])
            for name, error in errors.items()
            if name in columns and error in columns
        },
        # pandas copies attrs at every operation, and a text is copied at no cost, however long.
        "equation": None if equation is None else json.dumps(vars(equation)),
    }
    return table


def with_coverage(
    table: pd.DataFrame,
    levels: int | None,
    unsolved: pd.DataFrame | None = None,
    single_case: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Add a `Coverage` to the record of a finished table of levels, and return that table."""
    cases = "{}"
    if unsolved is not None and 0 < len(unsolved) <= MAX_RECORDED_CASES:
        plain = unsolved.astype(object).where(unsolved.notna(), None)
        cases = json.dumps(plain.to_dict("list"), default=str)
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
    return TableRecord(stored["kind"], stored["inputs"], stored["precision"], equation, coverage)


def largest_ratio(values: Any, errors: Any) -> float:
    """Return the largest finite |value / error| of two columns, or 0 if there is none."""
    with np.errstate(all="ignore"):
        ratios = np.abs(np.asarray(values, float) / np.asarray(errors, float))
    return float(ratios[np.isfinite(ratios)].max(initial=0))
