"""The error of any column of a table."""

import numpy as np
import pandas as pd

from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies.columns import CONSTANTS
from vortex_spectra.studies.tables.kinds import recognise
from vortex_spectra.studies.tables.shifts import shift_error

#: The constants of a string that we have solved hold to this, and the mean spin to the second.
CONSTANT_ERROR, SPIN_ERROR = 1e-10, 1e-4
#: The constants of these backgrounds are their inputs.
EXACT_KINDS = ("minkowski", "cone", "regular_core")


def result_error(rows: pd.DataFrame, name: str) -> pd.Series | None:
    """Return the error of a result, if the table has it or that of the energy."""
    kind = recognise(rows)
    if kind.error_column(name) in rows:
        return rows[kind.error_column(name)]
    if not (kind.has_levels and name in kind.results and "error" in rows):
        return None
    if name == "cone_energy" and "shift" in rows:
        return (shift_error(rows) * rows[name].abs()).fillna(rows["error"])
    if name.endswith("energy_normalized") and "energy" in rows:
        return (rows["error"] * (rows[name] / rows["energy"]).abs()).fillna(rows["error"])
    return rows["error"] if name in ("cone_energy", "energy_normalized") else None


def column_error(rows: pd.DataFrame, name: str) -> pd.Series:
    """Return zero for an input, and NaN for a result whose error the table does not tell."""
    kind, size = recognise(rows), rows[name].abs()
    for method in METHODS:
        name = name.removesuffix(f"_{method}")
    if name == "shift" and "error" in rows:
        return shift_error(rows)
    if name in ("spin", "edge") and kind.has_levels:
        return 0 * size + (SPIN_ERROR if name == "spin" else rows.get("error", np.nan))
    if name in CONSTANTS and "kind" in rows:
        # Where a user's data limit the levels, they limit the constants as much.
        of_data = rows.get("error", 0) / rows["energy"].abs().clip(1) if "energy" in rows else 0
        error = np.maximum(CONSTANT_ERROR, of_data) * size.clip(1)
        return pd.Series(error).where(~rows["kind"].isin(EXACT_KINDS), 0.0)
    error = result_error(rows, name)
    return error if error is not None else size * (np.nan if kind.is_result(name) else 0.0)
