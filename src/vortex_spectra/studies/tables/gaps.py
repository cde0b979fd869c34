"""The cases without a solution that lie beside each solved one.

A figure must not join two levels across such a case. A table has no row for it, so its neighbours
carry it in their column `gaps`, which survives any selection of rows and any file format. It is
JSON such as {"flux": {"refused": [0.4, 0.5]}}: the values of one parameter, with the others fixed.
"""

import json
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.studies.notices import UNBOUND

COLUMN = "gaps"
#: Of a long run of such cases, this many are kept, spread from its first to its last.
MOST = 40


def describe(table: pd.DataFrame, reasons: pd.Series, varied: list[str]) -> pd.Series:
    """Return the text for each row of a table of all cases. `reasons` is NaN for a solved one."""
    found: dict[Any, Any] = {}
    for name in varied:
        keys: Any = [table[other] for other in varied if other != name] or [np.zeros(len(table))]
        lines = table.groupby(keys, sort=False, dropna=False).ngroup()
        for _, line in table[name][lines.isin(lines[reasons.notna()])].groupby(lines):
            line = line.sort_values() if pd.api.types.is_numeric_dtype(line) else line
            solved = reasons[line.index].isna()
            owners = pd.Series(line.index, line.index).where(solved)
            for owner in (owners.ffill(), owners.bfill()):
                kinds = np.where(reasons[line.index][~solved] == UNBOUND, "unbound", "refused")
                for (row, kind), run in line[~solved].groupby([owner[~solved], kinds]):
                    kept = np.unique(np.linspace(0, len(run) - 1, MOST).round().astype(int))
                    entry = found.setdefault(row, {}).setdefault(name, {})
                    entry[kind] = entry.get(kind, []) + run.iloc[kept].tolist()
    texts = {row: json.dumps(entry) for row, entry in found.items()}
    return pd.Series(texts, table.index, "string")


def listed(rows: pd.DataFrame, name: str, kind: str) -> set[Any]:
    """Return the values of a parameter at which a case beside these rows was of this kind."""
    return {value for entry in _entries(rows) for value in entry.get(name, {}).get(kind, [])}


def unsolved(rows: pd.DataFrame, name: str) -> set[Any]:
    """Return the values of a parameter at which these rows' neighbours have no solution."""
    return listed(rows, name, "refused") | listed(rows, name, "unbound")


def parameters(rows: pd.DataFrame) -> list[str]:
    """Return the parameters along which these rows have a neighbour without a solution."""
    return list(dict.fromkeys(name for entry in _entries(rows) for name in entry))


def _entries(rows: pd.DataFrame) -> list[Any]:
    return [json.loads(text) for text in rows[COLUMN].dropna().unique()] if COLUMN in rows else []
