"""Read a tabulated metric, refuse rows that no string can have, and infer their rounding.

Each row has the distance r from the axis, the lapse N, and L, the circumference over 2π.
`columns.py` takes them out of the file, and `fit.py` makes a smooth metric of the checked rows.
"""

import errno
import os
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import maximum_filter1d

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.table.columns import MIN_ROWS, NAMES, Columns, read_columns
from vortex_spectra.backgrounds.table.fit import fit_metric
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.progress import ticking_bar

#: A row out of order is another string's if it misses the rest by this many uncertainties.
STRAY_MISS = 20
#: If no ordered run has this fraction of the rows, the table is shuffled, and has no blocks.
SHORTEST_RUN = 0.02
#: The error of an interpolant between two rows is the largest among this many neighbouring gaps.
ERROR_WINDOW = 7
#: L vanishes on the axis if it is below this fraction of the largest radius.
ZERO_ON_AXIS = 1e-9
#: Two rows have the same radius if those agree to this, relatively.
SAME_RADIUS = 1e-13
#: Two values of N or L that were computed apart may differ by this much, beside their rounding.
SAME_VALUE = 1e-12
#: The relative rounding of a value that was computed in double precision.
DOUBLE_ROUNDING = 4e-16
#: The same for a value that was stored in single precision.
SINGLE_ROUNDING = 6e-8
#: A value with more digits than this is taken to be unrounded.
MAX_DIGITS = 14


def read_metric(path: str | os.PathLike[str]) -> Background:
    """Return the background whose columns r, N and L stand in a Parquet or text file.

    The metric is interpolated smoothly, and continues as a cone past the last row. The table's
    spacing and rounding become part of each result's error.

    Args:
        path: The file. Its name ends in .parquet, or else it is text in any common layout, which
            may be packed as .gz.

    Returns:
        A `Background`.

    Raises:
        InputError: The file is unreadable, ambiguous or unphysical. The message names the row.

    Example:
        >>> r = np.linspace(0, 20, 200)
        >>> np.savetxt("metric.txt", np.column_stack([r, 1 + 0 * r, 0.8 * r + 0.2 * np.tanh(r)]))
        >>> round(vs.read_metric("metric.txt").b, 6)
        0.8
    """
    # Path.expanduser would raise for an unknown user, whom the message below names.
    file = Path(os.path.expanduser(checks.path("The argument of read_metric", path)))  # noqa: PTH111
    order_note = ""
    try:
        with ticking_bar("Reading and fitting the metric", total=2) as bar:
            table = _without_undefined_axis(read_columns(file))
            bar.update()
            if not table.has_header:
                order_note = " It has no header, so its columns were read as r, N, L."
            _require_physical(table)
            values, rounding, outermost_row = _merge_rows(table)
            _require_one_string(table)
            return fit_metric(values, rounding, file.name, table.place(outermost_row))
    except OSError as error:
        shown = checks.brief(str(path)) if error.errno == errno.ENAMETOOLONG else path
        raise InputError(f"Cannot read the metric {shown}: {error.strerror or error}.") from None
    except InputError as error:
        cause = str(error).rstrip(".")
        raise InputError(f"Cannot use the metric {path}: {cause}.{order_note}") from None


def _without_undefined_axis(table: Columns) -> Columns:
    """Skip a row at r = 0 that has no N or L, as a formula with 0/0 leaves it. None is needed."""
    kept = np.flatnonzero((table.values[0] != 0) | np.isfinite(table.values).all(axis=0))
    return Columns(table.values[:, kept], lambda row: table.place(int(kept[row])), table.has_header)


def _require_physical(table: Columns) -> None:
    """Refuse the first row with a value that no metric can have, and a table of too few rows."""
    r, N, L = table.values
    is_open_on_axis = (r == 0) & (np.abs(L) > ZERO_ON_AXIS * r.max(initial=0))
    faults = [
        (np.isnan(column), f"a missing or undefined value of {name}")
        for name, column in zip(NAMES, table.values, strict=True)
    ]
    faults += [
        (np.isinf(table.values).any(axis=0), "an infinite value"),
        (r < 0, "r < 0, but r is the distance from the axis"),
        (N <= 0, "N <= 0, but the lapse must be positive"),
        ((L <= 0) & (r > 0), "L <= 0 off the axis, but the circumference must be positive"),
        (is_open_on_axis, "L != 0 on the axis, where L vanishes"),
    ]
    for rows, fault in faults:
        if rows.any():
            row = int(np.argmax(rows))
            raise InputError(
                f"{table.place(row)} has {fault} (r = {r[row]:g}, N = {N[row]:g}, L = {L[row]:g})"
            )
    if len(np.unique(r)) < MIN_ROWS:
        raise InputError(f"it has {len(np.unique(r))} distinct rows, and needs at least {MIN_ROWS}")


def _merge_rows(table: Columns) -> tuple[Array, Array, int]:
    """Sort the rows by r and drop repeated ones, or refuse two at one radius that differ.

    Returns:
        r, N and L, of shape (3, rows); the rounding errors of N and L, of shape (2, rows); and the
        index that the outermost row had in the table.
    """
    order = np.argsort(table.values[0], kind="stable")
    values = table.values[:, order]
    rounding = _rounding_errors(values)
    repeat = np.diff(values[0]) <= SAME_RADIUS * values[0, 1:]
    # Each of the two rows has been rounded, so twice the rounding and a margin.
    allowed = 2.1 * rounding[:, 1:] + SAME_VALUE * values[1:, 1:]
    conflict = repeat & (np.abs(np.diff(values[1:])) > allowed).any(axis=0)
    if conflict.any():
        i = int(np.argmax(conflict))
        raise InputError(
            f"{table.place(order[i])} and {table.place(order[i + 1])} conflict: "
            f"they give different values at r = {values[0, i]:g}"
        )
    kept = np.append(True, ~repeat)
    return values[:, kept], rounding[:, kept], int(order[-1])


def _require_one_string(table: Columns) -> None:
    """Refuse a file that holds two strings, one after the other.

    Where r turns back, a finer grid may have been appended, or another metric. So the rows outside
    the longest ordered run must lie on the curves that are interpolated through that run.
    """
    r, metric = table.values[0], table.values[1:]
    steps = np.sign(np.diff(r))
    breaks = np.flatnonzero(steps != np.sign(steps.sum())) + 1
    run = max(np.split(np.arange(len(r)), breaks), key=len)
    is_shuffled = len(run) < max(MIN_ROWS, SHORTEST_RUN * len(steps))
    if not breaks.size or is_shuffled:
        return
    nodes = run[np.argsort(r[run])]
    others = np.setdiff1d(np.flatnonzero((r > r[nodes[0]]) & (r < r[nodes[-1]])), run)
    # Two splines of different degree tell how well the run fixes the curves between its rows.
    quintic, cubic = (make_interp_spline(r[nodes], metric[:, nodes], k, axis=1) for k in (5, 3))
    middles = (r[nodes[1:]] + r[nodes[:-1]]) / 2
    by_interval = maximum_filter1d(np.abs(quintic(middles) - cubic(middles)), ERROR_WINDOW, axis=1)
    expected = quintic(r[others])
    uncertainty = by_interval[:, np.searchsorted(r[nodes], r[others]) - 1]
    uncertainty = uncertainty + _rounding_errors(table.values)[:, others] + SAME_VALUE * expected
    strays = others[(np.abs(expected - metric[:, others]) > STRAY_MISS * uncertainty).any(axis=0)]
    if strays.size:
        # A few stray rows above the run are a line of parameters. Else name where the run breaks.
        are_parameters = strays[0] < run[0] and len(strays) < MIN_ROWS
        start = strays[0] if are_parameters else max(run[0], breaks[0])
        raise InputError(
            f"{table.place(int(start))} is out of order, and does not lie on the curves of "
            "the other rows. It may start a second block, or list parameters. Keep one string in "
            "a file"
        )


def _rounding_errors(values: Array) -> Array:
    """Infer the largest rounding error of each N and L, from the values alone.

    The text of the file is not used, so that every format of one table gives the same errors.

    Args:
        values: r, N and L, of shape (3, rows).

    Returns:
        The absolute errors of N and L, of shape (2, rows).
    """
    r, N, L = values
    r_error, N_error, L_error = _half_last_place(r), _half_last_place(N), _half_last_place(L)
    # An r with at least two decimals fewer than L is an exact grid. Otherwise its error adds.
    L_error = L_error + np.where(r_error < 11 * L_error, r_error, 0.0)
    is_exact_cone = np.allclose(L * r[-1], r * L[-1], rtol=1e-14, atol=0)
    if is_exact_cone:
        L_error = DOUBLE_ROUNDING * L
    if np.ptp(N) == 0:
        # A constant such as 1 does not show its precision, so take that of an L of its size.
        N_error = np.minimum(N_error, np.interp(N[0], np.maximum.accumulate(L), L_error))
    return np.array([N_error, L_error])


def _half_last_place(column: Array) -> Array:
    """Return half a unit of each value's last digit.

    The column may have a fixed number of decimals or of significant digits, or single precision.
    """
    size = np.maximum(np.abs(column), np.abs(column[column != 0]).min())
    error = DOUBLE_ROUNDING * size
    # The place of the leading digit: one for all if the decimals are fixed, or else each value's.
    common_place, each_place = (10.0 ** np.floor(np.log10(x)) for x in (size.max(), size))
    for leading_place in (common_place, each_place):
        for digits in range(MAX_DIGITS):
            unit = leading_place / 10.0**digits
            remainders = np.abs(column - np.round(column / unit) * unit)
            if (remainders <= 2 * DOUBLE_ROUNDING * size).all():
                error = np.maximum(error, unit / 2)
                break
    with np.errstate(over="ignore"):
        if (column.astype(np.float32) == column).all():
            error = np.maximum(error, SINGLE_ROUNDING * size)
    return np.asarray(error)
