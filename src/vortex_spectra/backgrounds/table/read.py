"""Read a tabulated metric, and refuse rows that no string can have."""

import gzip
import io
import os
import zlib
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import maximum_filter1d

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.table.fit import fit_metric
from vortex_spectra.backgrounds.table.header import NAMES, match_names
from vortex_spectra.backgrounds.table.rounding import rounding_errors
from vortex_spectra.backgrounds.table.text import MIN_ROWS, Columns, parse
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.limits import MAX_TABLE_BYTES, MAX_TABLE_ROWS
from vortex_spectra.io.text_table import split_lines

#: A row out of order is another string's if it misses the rest by this many times their doubt.
STRAY = 20


def read_metric(path: str | os.PathLike[str]) -> Background:
    """Return the background whose columns r, N and L stand in a Parquet or text file.

    The metric is interpolated smoothly, and continues as a cone past the last row. The table's
    spacing and rounding become part of each result's error.

    Args:
        path: The file. A text file may have any common layout and header.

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
    try:
        table = _without_undefined_axis(_read_columns(file))
        _require_physical(table)
        values, rounding, last = _merge_rows(table)
        _require_one_string(table)
        return fit_metric(values, rounding, file.name, table.place(last))
    except OSError as error:
        shown = str(path) if len(str(path)) < 250 else checks.brief(str(path))
        raise InputError(f"Cannot read the metric {shown}: {error.strerror or error}.") from None
    except InputError as error:
        raise InputError(f"Cannot use the metric {path}: {str(error).rstrip('.')}.") from None


def _read_columns(path: Path) -> Columns:
    size = path.stat().st_size
    with path.open("rb") as file:
        data = b"" if size > MAX_TABLE_BYTES else file.read(size or MAX_TABLE_BYTES + 1)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_TABLE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("it is a damaged or truncated gzip file") from None
    if max(size, len(data)) > MAX_TABLE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_TABLE_BYTES // 2**20} MiB")
    if data.startswith(b"PAR1"):
        return _read_parquet(data)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is a binary archive or workbook. Save it as CSV or Parquet")
    table = parse(split_lines(data))
    _require_few_rows(table.values.shape[1])
    return table


def _read_parquet(data: bytes) -> Columns:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        # No threads, for the reason given in io/parquet.py.
        file = pq.ParquetFile(io.BytesIO(data), pre_buffer=False)
        _require_few_rows(file.metadata.num_rows)
        names = file.schema_arrow.names
        positions = match_names(names)
        if positions is None:
            raise InputError(f"it must have the columns r, N and L, but has {', '.join(names)}")
        table = file.read([names[i] for i in positions], use_threads=False)
        values = [table[names[i]].cast(pa.float64()).to_numpy() for i in positions]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"it is not a whole Parquet file of numbers ({error})") from None
    return Columns(np.array(values), lambda row: f"row {row + 1}")


def _require_few_rows(count: int) -> None:
    if count > MAX_TABLE_ROWS:
        raise InputError(f"it has more rows than the limit of {MAX_TABLE_ROWS:,}")


def _without_undefined_axis(table: Columns) -> Columns:
    """Skip a row at r = 0 that has no N or L, as a formula with 0/0 leaves it. None is needed."""
    kept = np.flatnonzero((table.values[0] != 0) | np.isfinite(table.values).all(axis=0))
    return Columns(table.values[:, kept], lambda row: table.place(int(kept[row])))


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
    """Where r starts again, the rows must lie on the same curves as the longest ordered stretch."""
    steps = np.sign(np.diff(table.values[0]))
    breaks = np.flatnonzero(steps != np.sign(steps.sum())) + 1
    main = max(np.split(np.arange(len(steps) + 1), breaks), key=len)
    if not breaks.size or len(main) < max(MIN_ROWS, len(steps) / 50):
        return
    order = main[np.argsort(table.values[0, main])]
    (r, *_), known = table.values[:, order], table.values[1:, order]
    others = np.setdiff1d(
        np.flatnonzero((table.values[0] > r[0]) & (table.values[0] < r[-1])), main
    )
    fine, rough = (make_interp_spline(r, known, degree, axis=1) for degree in (5, 3))
    middles, at = (r[1:] + r[:-1]) / 2, table.values[0, others]
    doubt = maximum_filter1d(np.abs(fine(middles) - rough(middles)), 7, axis=1)
    doubt = doubt[:, np.searchsorted(r, at) - 1] + rounding_errors(table.values)[:, others]
    strays = others[
        (np.abs(fine(at) - table.values[1:, others]) > STRAY * (doubt + 1e-12 * fine(at))).any(
            axis=0
        )
    ]
    if strays.size:
        start = (
            strays[0] if strays[0] < main[0] and len(strays) < MIN_ROWS else max(main[0], breaks[0])
        )
        raise InputError(
            f"{table.place(int(start))} is out of order, and does not lie on the curves of "
            "the other rows. It may start a second block, or list parameters. Keep one string in "
            "a file"
        )
