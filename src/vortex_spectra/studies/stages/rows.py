"""Gather the results of a study's radial problems into one table, in which a failure is a row too.

A problem is one case of the study (a combination of its parameters) at one angular momentum j. Its
key is the case's number and, if the study has `j: all`, the j. An argument `key` lists those column
names. A problem that raises an error does not stop the study: it gets one row, with the message in
the column `failure`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import ConvergenceError, InputError

#: The key of one problem, such as {"case": 7}.
Key = dict[str, Any]
#: The results of one problem: the array `n` of its levels' labels, and further entries that are
#: arrays of that length or single values.
Columns = dict[str, Any]
#: The column with the radius inside which a spinning string has closed timelike curves, or NaN.
TIME_LOOPS = "timelike_radius"


def failure_columns(error: InputError | ConvergenceError) -> dict[str, str]:
    """Return the message of a case's error, and the name of its class."""
    return {"failure": str(error), "failure_type": type(error).__name__}


def gather(
    tasks: Iterable[tuple[Key, Callable[[], Columns]]], key_columns: Sequence[str]
) -> pd.DataFrame:
    """Solve each problem, and return a row for each of its levels, or one row with its `failure`.

    Args:
        tasks: For each problem, its key and a function that solves it.
        key_columns: The names in the keys.
    """
    solved, failed = [], []
    for key, task in tasks:
        try:
            columns = key | task()
        except (InputError, ConvergenceError) as error:
            failed.append(key | failure_columns(error))
        else:
            if count := len(columns["n"]):
                solved.append({name: np.full(count, x) for name, x in columns.items()})
    if not solved:
        # A table without any level still has the columns that the cross-validation reads.
        empty = {name: np.empty(0) for name in (*key_columns, "n", "energy", "error")}
        solved = [empty | {"case": np.empty(0, int)}]
    table = pd.DataFrame({name: np.concatenate([x[name] for x in solved]) for name in solved[0]})
    if failed:
        table = pd.concat([table, pd.DataFrame(failed)], ignore_index=True)
    else:
        table["failure"] = None
    # A failure has no label, so `n` must be able to hold a missing value.
    return table.astype({"n": "Int64", "failure": "string"})


def failures(table: pd.DataFrame, key: Sequence[str], **labels: str) -> pd.DataFrame:
    """Return a row for each failed problem of a stage's table.

    It has the key, the message as `reason`, the error's class as `failure_type`, and a constant
    column for each of `labels`.
    """
    has_failed = table["failure"].notna().to_numpy()
    texts = {"reason": table["failure"], "failure_type": table.get("failure_type")} | labels
    columns: Columns = {name: table[name].to_numpy()[has_failed] for name in key}
    for name, text in texts.items():
        columns[name] = pd.array(np.full(len(table), text, dtype=object)[has_failed], "string")
    return pd.DataFrame(columns)


def refusals_of(by_method: Mapping[str, pd.DataFrame], key: Sequence[str]) -> pd.DataFrame:
    """Return the `failures` in the tables of all solvers, with each one's name as `solver`."""
    parts = [failures(table, key, solver=name) for name, table in by_method.items()]
    return pd.concat(parts, ignore_index=True)


def row_keys(table: pd.DataFrame, key: Sequence[str]) -> list[tuple[Any, ...]]:
    """Return the key of each row, with None for a missing j, since NaN would not equal itself."""
    columns = (np.where(table[name].isna(), np.array(None), table[name]) for name in key)
    return list(zip(*columns, strict=True))


def has_key(table: pd.DataFrame, other: pd.DataFrame, key: Sequence[str]) -> np.ndarray:
    """Tell for each row of a table whether the `other` has a row with the same key."""
    keys = set(row_keys(other, key))
    return np.array([row in keys for row in row_keys(table, key)], dtype=bool)
