"""Parquet files that carry their schema version, their parameters and their table's record.

Every read turns off both `use_threads` and `pre_buffer`. A thread of Arrow's that still holds a
Python buffer as the interpreter exits aborts the process (github.com/apache/arrow/issues/34314).
"""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from vortex_spectra import __version__
from vortex_spectra.errors import InputError
from vortex_spectra.io.files import Location, atomic

#: Raise this when older code could no longer read a new file.
SCHEMA_VERSION = 1
#: The key of our header in a file's metadata.
KEY = b"vortex_spectra"
#: Where pandas keeps a table's `attrs`, and so its record. `pandas.read_parquet` restores them too.
ATTRS_KEY = b"PANDAS_ATTRS"


def write_parquet(path: Location, frame: pd.DataFrame, parameters: dict[str, Any]) -> None:
    """Write a table atomically, with the versions and the parameters behind it."""
    # PyArrow would store a second copy of `attrs`, which may be as large as the table's results.
    without_attrs = frame.copy(deep=False)
    without_attrs.attrs = {}
    table = pa.Table.from_pandas(without_attrs, preserve_index=False, nthreads=1)
    header = {
        "schema_version": SCHEMA_VERSION,
        "package_version": __version__,
        "parameters": parameters,
    }
    metadata = {KEY: json.dumps(header), ATTRS_KEY: json.dumps(frame.attrs)}
    table = table.replace_schema_metadata(table.schema.metadata | metadata)
    with atomic(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, write_page_checksum=True)


def read_parquet(paths: Location | Sequence[Location]) -> pd.DataFrame:
    """Read one file, or the batches of a stage as one table."""
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    frames = [read_with_parameters(path)[0] for path in listed]
    return pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]


def read_with_parameters(path: Location) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return a stored table, and the parameters that it was made with.

    Raises:
        InputError: The file is damaged, is not ours, or has a newer schema.
    """
    remedy = "Delete it and run the workflow again, which rebuilds it"
    try:
        with Path(path).open("rb") as file:
            source = pq.ParquetFile(file, pre_buffer=False, page_checksum_verification=True)
            table = source.read(use_threads=False)
        header = json.loads(table.schema.metadata[KEY])
        version = int(header["schema_version"])
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError):
        raise InputError(
            f"{path} is truncated, damaged or not a result of vortex-spectra. {remedy}."
        ) from None
    if version > SCHEMA_VERSION:
        raise InputError(
            f"{path} has schema version {version}, and this vortex-spectra reads up to "
            f"{SCHEMA_VERSION}. Upgrade vortex-spectra, or else: {remedy.lower()}."
        )
    frame = table.to_pandas(use_threads=False)
    frame.attrs = json.loads(table.schema.metadata.get(ATTRS_KEY, "{}"))
    return frame, header["parameters"]
