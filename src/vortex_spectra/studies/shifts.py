"""Tell which shifts of a table of levels are results, and which are lost in their errors."""

import pandas as pd


def shift_error(table: pd.DataFrame) -> pd.Series:
    """Return the absolute error of each shift, also for a table that has no such column."""
    return (
        table["shift_error"]
        if "shift_error" in table
        else table["error"] / table["cone_energy"].abs()
    )


def resolved(table: pd.DataFrame) -> pd.Series:
    """Tell which shifts exceed their error. The others are no result, not even in their sign."""
    return table["shift"].abs() > shift_error(table)
