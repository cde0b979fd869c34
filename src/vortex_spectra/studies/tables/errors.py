"""The error of any column of a table, and whether it still applies after a user's edits.

A table's record is the metadata that it carries from its computation (`io/record.py`). A shift is
(E_cone - E)/E_cone, where E_cone is the same level on the ideal cone. A normalised energy is E/a,
where a is the lapse far away. A background's constants are a, the cone's slope b, and the others in
`CONSTANTS`. A local `kind` is the kind of table, while the column "kind" names the background's.
"""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.io.record import read_record
from vortex_spectra.studies.tables.columns import CONSTANTS
from vortex_spectra.studies.tables.kinds import LEVELS, SOLVER_NAMES, recognise

#: The string solver refines until its constants hold to this.
CONSTANT_ERROR = 1e-10
#: The mean spin comes from a coarse quadrature, as it only serves to label a state.
SPIN_ERROR = 1e-4
#: The constants of these backgrounds are their inputs.
EXACT_KINDS = ("minkowski", "cone", "regular_core")
#: A smaller relative change of a number is no edit. Single precision rounds by less than this.
NEGLIGIBLE_CHANGE = 1e-6


def is_stale(rows: pd.DataFrame, name: str) -> bool:
    """Tell whether a user has changed the result `name` so that its error no longer applies.

    The record holds each value as it was computed, with its error. The error applies to a row that
    is one of those pairs, in any of these forms:

    - The value and the error are multiplied by the same factor, as for other units.
    - The value is the same, and the error is no smaller.

    Either number may also have been rounded. Without a record nothing can be told, and the result
    is False.
    """
    record, source = read_record(rows), error_source(rows, name)
    if record is None or name not in rows or not {name, source} <= record.copies.keys():
        return False
    computed_values, computed_errors = record.computed(name), record.computed(str(source))
    values, errors = rows[[name, source]].to_numpy(float).T
    has_error = np.isfinite(values) & np.isfinite(errors) & (errors > 0)
    values, errors = values[has_error], errors[has_error]
    rounding = _possible_rounding(values)

    with np.errstate(divide="ignore", invalid="ignore"):
        computed_ratios = np.sort(np.abs(computed_values) / computed_errors)
    first = np.searchsorted(computed_ratios, (np.abs(values) - rounding) / errors)
    last = np.searchsorted(computed_ratios, (np.abs(values) + rounding) / errors, "right")
    has_other_ratio = first == last

    order = np.argsort(computed_values)
    first = np.searchsorted(computed_values[order], values - rounding)
    last = np.searchsorted(computed_values[order], values + rounding, "right")
    for row in np.flatnonzero(has_other_ratio):
        errors_of_same_value = computed_errors[order[first[row] : last[row]]]
        largest_error = errors[row] + _possible_rounding(errors[[row]])
        if not (errors_of_same_value <= largest_error).any():
            return True
    return False


def _possible_rounding(numbers: Array) -> Array:
    """Return by how much each number may have been rounded: half a unit of its last decimal."""
    # Python writes the shortest decimal that gives the same float back.
    last_places = [Decimal(repr(x)).normalize().as_tuple().exponent for x in numbers.tolist()]
    half_units = 0.5 * 10.0 ** np.minimum(np.array(last_places, float), 0)
    return np.asarray(half_units + NEGLIGIBLE_CHANGE * np.abs(numbers))


def error_source(rows: pd.DataFrame, name: str) -> str | None:
    """Return the name of the column that a result's error is taken or derived from, if any."""
    kind = recognise(rows)
    if kind.error_column(name) in rows:
        return kind.error_column(name)
    is_energy = name.removeprefix("cone_").removesuffix("_normalized") == "energy"
    follows_energy = kind.has_levels and name in kind.results and (is_energy or kind.is_shift(name))
    return "error" if follows_energy and "error" in rows else None


def result_error(rows: pd.DataFrame, name: str) -> pd.Series | None:
    """Return the absolute error of a result in each row, or None if the table does not tell it."""
    kind, source = recognise(rows), error_source(rows, name)
    if source is None:
        return None
    if source == kind.error_column(name):
        return rows[source]
    if kind.is_shift(name):
        return shift_error(rows)
    error = rows["error"]
    if name.endswith("_normalized") and "a" in rows:
        error = error / rows["a"]
    elif name.endswith("_normalized") and {"energy", "energy_normalized"} <= set(rows):
        # The table of a single call has no column a, but 1/a is the ratio of these two.
        error = error * np.fmax((rows["energy_normalized"] / rows["energy"]).abs(), 1)
    if name.startswith("cone_") and "shift" in rows:
        # Where the cone's level has no closed form, its own error is part of the shift's.
        return (shift_error(rows) * rows[name].abs()).fillna(error)
    return error


def shift_error(rows: pd.DataFrame) -> pd.Series:
    """Return the absolute error of each shift, also for a table that has no such column."""
    if "shift_error" in rows:
        return rows["shift_error"]
    if "error" in rows and "cone_energy" in rows:
        return rows["error"] / rows["cone_energy"].abs()
    if "error" in rows and "energy" in rows:
        return rows["error"] * ((1 - rows["shift"]) / rows["energy"]).abs()
    # The user has dropped the errors, so only a zero can be told from a result.
    return pd.Series(0.0, rows.index)


def resolved(rows: pd.DataFrame) -> pd.Series:
    """Tell which shifts exceed their error in size. Of the others not even the sign is known."""
    return rows["shift"].abs() > shift_error(rows)


def column_error(rows: pd.DataFrame, name: str) -> pd.Series:
    """Return the error of any column: zero for an input, and NaN for a result that has none."""
    kind, size = recognise(rows), rows[name].abs()
    # One solver's value, such as energy_galerkin, has the error of the result itself.
    for method in SOLVER_NAMES:
        name = name.removesuffix(f"_{method}")
    # Adding 0 * size gives a constant the table's index, and NaN where the value is missing.
    if name == "spin" and kind is LEVELS:
        return 0 * size + SPIN_ERROR
    # The edge is the energy at which the continuum starts.
    if name == "edge" and name in kind.results:
        return 0 * size + rows.get("error", np.nan)
    if name in CONSTANTS and "kind" in rows and not kind.is_typed_equation:
        # A constant is taken to be no more accurate than the level in its row. That matters where
        # a user's tabulated metric limits both.
        relative_error: Any = 0
        if "energy" in rows:
            relative_error = rows.get("error", 0) / rows["energy"].abs().clip(lower=1)
        error = np.maximum(CONSTANT_ERROR, relative_error) * size.clip(lower=1)
        return pd.Series(error).where(~rows["kind"].isin(EXACT_KINDS), 0.0)
    error = result_error(rows, name)
    if error is not None:
        return error
    return 0 * size + (np.nan if kind.is_result(name) else 0.0)
