"""The column `gaps`, in which each solved case lists its neighbours that have no solution.

A case is one combination of a scan's parameters. A figure must not join two levels across an
unsolved case. A table has no row for such a case, so the solved cases on either side list it, and
it survives any selection of rows and any file format. An entry is JSON such as {"flux": {"refused":
[0.4, 0.5]}}: the values of one parameter, with the others fixed. A case is "unbound" if it has no
level, and "refused" for any other reason.
"""

import json
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.io.record import read_record
from vortex_spectra.studies.notices import UNBOUND

COLUMN = "gaps"
#: Of a long run of unsolved cases this many are listed, evenly spread, which fill a panel's width.
MOST_LISTED = 40


def describe(table: pd.DataFrame, reasons: pd.Series, varied: list[str]) -> pd.Series:
    """Return the column `gaps` for a table with a row for every case, solved or not.

    Args:
        table: The parameters of each case.
        reasons: Why each case has no solution, or NaN if it has one. It has the table's index.
        varied: The parameters that take several values.
    """
    entries: dict[Any, Any] = {}
    for name in varied:
        # A sweep is a set of cases that differ in this parameter alone.
        others: Any = [table[other] for other in varied if other != name] or [np.zeros(len(table))]
        sweep_of_row = table.groupby(others, sort=False, dropna=False).ngroup()
        in_broken_sweep = sweep_of_row.isin(sweep_of_row[reasons.notna()])
        for _, values in table[name][in_broken_sweep].groupby(sweep_of_row):
            for row, status, unsolved_values in _runs(values, reasons):
                by_status = entries.setdefault(row, {}).setdefault(name, {})
                by_status[status] = by_status.get(status, []) + unsolved_values
    texts = {row: json.dumps(entry) for row, entry in entries.items()}
    return pd.Series(texts, table.index, "string")


def with_empty_cases(table: pd.DataFrame) -> pd.DataFrame:
    """Add the column `gaps` to a table of `eigenvalues`, whose record lists its empty cases."""
    record = read_record(table)
    if COLUMN in table or not (record and record.equation and record.equation.empty_cases):
        return table
    names = [name for name in record.inputs if name in table]
    if not names:
        return table
    solved = table[names].drop_duplicates()
    cases = pd.concat([solved, pd.DataFrame(record.equation.empty_cases)[names]], ignore_index=True)
    reasons = pd.Series(UNBOUND, cases.index).where(cases.index >= len(solved))
    varied = [name for name in names if cases[name].nunique() > 1]
    entries = solved.assign(**{COLUMN: describe(cases, reasons, varied)[: len(solved)].array})
    return table.join(entries.set_index(names), on=names)


def _runs(values: pd.Series, reasons: pd.Series) -> list[tuple[Any, Any, list[Any]]]:
    """Return (solved row, status, values) for each run of unsolved cases beside a solved one.

    Args:
        values: The parameter in each case of one sweep.
        reasons: Why each case has no solution, or NaN.
    """
    values = values.sort_values() if pd.api.types.is_numeric_dtype(values) else values
    is_unsolved = reasons[values.index].notna()
    status = np.where(reasons[values.index][is_unsolved] == UNBOUND, "unbound", "refused")
    solved_rows = pd.Series(values.index, values.index).mask(is_unsolved)
    runs = []
    # Each run is listed by the nearest solved case before it, and by the nearest after it.
    for neighbour in (solved_rows.ffill(), solved_rows.bfill()):
        for (row, run_status), run in values[is_unsolved].groupby([neighbour[is_unsolved], status]):
            kept = np.unique(np.linspace(0, len(run) - 1, MOST_LISTED).round().astype(int))
            runs.append((row, run_status, run.iloc[kept].tolist()))
    return runs


def listed(rows: pd.DataFrame, name: str, status: str) -> set[Any]:
    """Return the values of a parameter at which a neighbour of these rows has this status."""
    return {value for entry in _entries(rows) for value in entry.get(name, {}).get(status, [])}


def unsolved(rows: pd.DataFrame, name: str) -> set[Any]:
    """Return the values of a parameter at which these rows' neighbours have no solution."""
    return listed(rows, name, "refused") | listed(rows, name, "unbound")


def parameters(rows: pd.DataFrame) -> list[str]:
    """Return the parameters along which these rows have a neighbour without a solution."""
    return list(dict.fromkeys(name for entry in _entries(rows) for name in entry))


def _entries(rows: pd.DataFrame) -> list[Any]:
    """Return the different entries of the column `gaps` in these rows, parsed."""
    return [json.loads(text) for text in rows[COLUMN].dropna().unique()] if COLUMN in rows else []
