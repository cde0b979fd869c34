"""Gather the results of many radial problems into one table, in which a failure is a row too."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import ConvergenceError, InputError

#: The values of `cases.key_columns` for one problem, such as {"case": 7}.
Key = dict[str, Any]
#: The results of one problem. `n` is an array, and any other entry is as long, or a single value.
Columns = dict[str, Any]


def failure_columns(error: InputError | ConvergenceError) -> dict[str, str]:
    """Return the message of a case's error, and the name of its class."""
    return {"failure": str(error), "failure_type": type(error).__name__}


def gather(
    tasks: Iterable[tuple[Key, Callable[[], Columns]]], key_columns: Sequence[str]
) -> pd.DataFrame:
    """Run each task, and return a row for each of its levels, or one row with its `failure`."""
    solved, failed = [], []
    for key, task in tasks:
        try:
            columns = key | task()
        except (InputError, ConvergenceError) as error:
            failed.append(key | failure_columns(error))
        else:
            solved.append({name: np.full(len(columns["n"]), x) for name, x in columns.items()})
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
