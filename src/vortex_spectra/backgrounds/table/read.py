"""Read a tabulated metric, and refuse rows that no string can have."""

import io
import os
from pathlib import Path

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.table.fit import fit_metric
from vortex_spectra.backgrounds.table.rounding import rounding_errors
from vortex_spectra.backgrounds.table.text import NAMES, Columns, decode, match_names, parse
from vortex_spectra.errors import InputError
from vortex_spectra.limits import MAX_TABLE_BYTES, MAX_TABLE_ROWS

MIN_ROWS = 8
#: Lines that a text file may have beside its rows, for titles and comments.
SPARE_LINES = 10_000


def read_metric(path: str | os.PathLike[str]) -> Background:
    """Return the background whose columns r, N and L stand in a Parquet or text file.

    The metric is interpolated smoothly, and continues as a cone past the last row.
    The table's spacing and rounding go into the `error` of each level.

    Raises:
        InputError: The file is unreadable, ambiguous or unphysical.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_metric needs the path of a file, not {type(path).__name__}.")
    try:
        table = _read_columns(Path(path).expanduser())
        _require_physical(table)
        values, rounding, last = _merge_rows(table)
        return fit_metric(values, rounding, Path(path).name, table.place(last))
    except OSError as error:
        raise InputError(f"Cannot read the metric {path}: {error.strerror or error}.") from None
    except InputError as error:
        raise InputError(f"Cannot use the metric {path}: {str(error).rstrip('.')}.") from None


def _read_columns(path: Path) -> Columns:
    if path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_TABLE_BYTES // 2**20} MiB")
    data = path.read_bytes()
    if data.startswith(b"PAR1"):
        return _read_parquet(data)
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is an archive or a workbook. Save it as CSV or Parquet")
    _require_few_rows(max(data.count(b"\n"), data.count(b"\r")) - SPARE_LINES)
    table = parse(decode(data))
    _require_few_rows(table.values.shape[1])
    return table


def _read_parquet(data: bytes) -> Columns:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        _require_few_rows(file.metadata.num_rows)
        names = file.schema_arrow.names
        if (positions := match_names(names)) is None:
            raise InputError(f"it must have the columns r, N and L, but has {', '.join(names)}")
        table = file.read([names[i] for i in positions])
        values = [table[names[i]].cast(pa.float64()).to_numpy() for i in positions]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"it is not a whole Parquet file of numbers ({error})") from None
    return Columns(np.array(values), lambda row: f"row {row + 1}")


def _require_few_rows(count: int) -> None:
    if count > MAX_TABLE_ROWS:
        raise InputError(f"it has more rows than the limit of {MAX_TABLE_ROWS:,}")


def _require_physical(table: Columns) -> None:
    r, N, L = table.values
    faults = [
        (np.isnan(column), f"a missing value of {name}")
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
