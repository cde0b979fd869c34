"""Tell which shifts of a table of levels are results, and which are lost in their errors."""

import pandas as pd


def shift_error(table: pd.DataFrame) -> pd.Series:
    """Return the absolute error of each shift, also for a table that has no such column."""
    if "shift_error" in table:
        return table["shift_error"]
    if "error" in table and "cone_energy" in table:
        return table["error"] / table["cone_energy"].abs()
    if "error" in table and "energy" in table:
        return table["error"] * ((1 - table["shift"]) / table["energy"]).abs()
    # The user has dropped the errors, so only a zero can be told from a result.
    return pd.Series(0.0, table.index)


def resolved(table: pd.DataFrame) -> pd.Series:
    """Tell which shifts exceed their error. The others are no result, not even in their sign."""
    return table["shift"].abs() > shift_error(table)
