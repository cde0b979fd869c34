"""Read a tabulated metric, and refuse rows that no string can have."""

import os
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import maximum_filter1d

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.table.columns import MIN_ROWS, NAMES, Columns, read_columns
from vortex_spectra.backgrounds.table.fit import fit_metric
from vortex_spectra.backgrounds.table.rounding import rounding_errors
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks

#: A row out of order is another string's if it misses the rest by this many uncertainties.
STRAY = 20
#: If no ordered run has this fraction of the rows, the table is shuffled, and has no blocks.
SHORTEST_RUN = 0.02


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
    # Unlike Path's own, this leaves the name of an unknown user as it is.
    file = Path(os.path.expanduser(checks.path("The argument of read_metric", path)))  # noqa: PTH111
    order_note = ""
    try:
        table = _without_undefined_axis(read_columns(file))
        if not table.has_header:
            order_note = " It has no header, so its columns were read as r, N, L."
        _require_physical(table)
        values, rounding, last = _merge_rows(table)
        _require_one_string(table)
        return fit_metric(values, rounding, file.name, table.place(last))
    except OSError as error:
        shown = str(path) if len(str(path)) < 250 else checks.brief(str(path))
        raise InputError(f"Cannot read the metric {shown}: {error.strerror or error}.") from None
    except InputError as error:
        cause = str(error).rstrip(".")
        raise InputError(f"Cannot use the metric {path}: {cause}.{order_note}") from None


def _without_undefined_axis(table: Columns) -> Columns:
    """Skip a row at r = 0 that has no N or L, as a formula with 0/0 leaves it. None is needed."""
    kept = np.flatnonzero((table.values[0] != 0) | np.isfinite(table.values).all(axis=0))
    return Columns(table.values[:, kept], lambda row: table.place(int(kept[row])), table.has_header)


def _require_physical(table: Columns) -> None:
    r, N, L = table.values
    faults = [
        (np.isnan(column), f"a missing or undefined value of {name}")
        for name, column in zip(NAMES, table.values, strict=True)
    ]
    faults += [
        (np.isinf(table.values).any(axis=0), "an infinite value"),
        (r < 0, "r < 0, but r is the distance from the axis"),
        (N <= 0, "N <= 0, but the lapse must be positive"),
        ((L <= 0) & (r > 0), "L <= 0 off the axis, but the circumference must be positive"),
        ((r == 0) & (np.abs(L) > 1e-9 * r.max(initial=0)), "L != 0 on the axis, where L vanishes"),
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
    """Sort by r and drop repeats. Return the values, their rounding and the outermost row."""
    order = np.argsort(table.values[0], kind="stable")
    values = table.values[:, order]
    rounding = rounding_errors(values)
    repeat = np.diff(values[0]) <= 1e-13 * values[0, 1:]
    allowed = 2.1 * rounding[:, 1:] + 1e-12 * values[1:, 1:]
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
    """Where r starts again, the rows must lie on the same curves as the longest ordered run."""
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
    by_interval = maximum_filter1d(np.abs(quintic(middles) - cubic(middles)), 7, axis=1)
    expected = quintic(r[others])
    uncertainty = by_interval[:, np.searchsorted(r[nodes], r[others]) - 1]
    uncertainty = uncertainty + rounding_errors(table.values)[:, others] + 1e-12 * expected
    strays = others[(np.abs(expected - metric[:, others]) > STRAY * uncertainty).any(axis=0)]
    if strays.size:
        are_parameters = strays[0] < run[0] and len(strays) < MIN_ROWS
        start = strays[0] if are_parameters else max(run[0], breaks[0])
        raise InputError(
            f"{table.place(int(start))} is out of order, and does not lie on the curves of "
            "the other rows. It may start a second block, or list parameters. Keep one string in "
            "a file"
        )
