"""Parquet files that carry their schema version and the parameters behind them."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from vortex_spectra import __version__
from vortex_spectra.errors import InputError
from vortex_spectra.storage.columns import Columns, stack
from vortex_spectra.storage.files import Location, atomic

if TYPE_CHECKING:
    import pandas as pd

SCHEMA_VERSION = 1
KEY = b"vortex_spectra"
#: The labels and texts that may have gaps, with their types in Arrow and in pandas.
NULLABLE = dict.fromkeys(("n", "candidate"), ("int64", "Int64")) | dict.fromkeys(
    ("failure", "rejection", "reason", "solver"), ("string", "string")
)


def write_parquet(
    path: Location, data: "pd.DataFrame | Columns", parameters: dict[str, Any]
) -> None:
    if isinstance(data, dict):
        table = _from_columns(data)
    else:
        table = pa.Table.from_pandas(data, preserve_index=False, nthreads=1)
    about = {
        "schema_version": SCHEMA_VERSION,
        "package_version": __version__,
        "parameters": parameters,
    }
    table = table.replace_schema_metadata(table.schema.metadata | {KEY: json.dumps(about)})
    with atomic(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, write_page_checksum=True)


def _from_columns(columns: Columns) -> pa.Table:
    """Convert as pandas would, with the note from which it restores its nullable types."""
    arrays, notes = {}, []
    for name, values in columns.items():
        arrow, pandas = NULLABLE.get(name, (None, None))
        arrays[name] = pa.array(values.tolist() if arrow else values, arrow, from_pandas=True)
        if pandas and values.dtype.kind != "i":
            types = {"pandas_type": "int64" if arrow == "int64" else "object", "numpy_type": pandas}
            notes.append({"name": name, "field_name": name, "metadata": None, **types})
    note = {"index_columns": [], "column_indexes": [], "columns": notes}
    return pa.table(arrays, metadata={"pandas": json.dumps(note)})


def read_parquet(paths: Location | Sequence[Location]) -> "pd.DataFrame":
    """Read one file, or the batches of a stage as one table."""
    # Most jobs read with `read_columns`, and never load pandas.
    import pandas as pd

    frames = [read_with_parameters(path)[0] for path in _listed(paths)]
    return pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]


def read_columns(paths: Location | Sequence[Location]) -> Columns:
    """Read the same as plain arrays."""
    tables = [_read(path)[0] for path in _listed(paths)]
    return stack([{name: x[name].to_numpy() for name in x.column_names} for x in tables])


def read_with_parameters(path: Location) -> tuple["pd.DataFrame", dict[str, Any]]:
    table, parameters = _read(path)
    return table.to_pandas(use_threads=False), parameters


def _listed(paths: Location | Sequence[Location]) -> Sequence[Location]:
    return [paths] if isinstance(paths, str | os.PathLike) else paths


def _read(path: Location) -> tuple[pa.Table, dict[str, Any]]:
    remedy = "Delete it and run the workflow again, which rebuilds it"
    try:
        with Path(path).open("rb") as file:
            table = pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
        about = json.loads(table.schema.metadata[KEY])
        version = int(about["schema_version"])
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError):
        raise InputError(
            f"{path} is truncated, damaged or not a result of vortex-spectra. {remedy}."
        ) from None
    if version > SCHEMA_VERSION:
        raise InputError(
            f"{path} has schema version {version}, and this vortex-spectra reads up to "
            f"{SCHEMA_VERSION}. Upgrade vortex-spectra, or else: {remedy.lower()}."
        )
    return table, about["parameters"]
