"""Write files atomically, and read Parquet with its schema version checked."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from vortex_spectra import __version__
from vortex_spectra.errors import InputError

SCHEMA_VERSION = 1
KEY = b"vortex_spectra"
#: A spreadsheet would run a text that starts with one of these as a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

Location = str | os.PathLike[str]


@contextmanager
def atomic(path: Location) -> Iterator[Path]:
    """Yield a hidden name to write to, and move it into place only once it is whole."""
    target = Path(path)
    partial = target.with_name(f".{target.name}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Location, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def csv_text(frame: pd.DataFrame) -> str:
    def as_text(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value

    texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
    safe = frame.assign(**{str(name): frame[name].map(as_text) for name in texts})
    return safe.to_csv(index=False, lineterminator="\n")


def write_parquet(path: Location, frame: pd.DataFrame, parameters: dict[str, Any]) -> None:
    frame = frame.copy(deep=False)
    frame.attrs = {}
    table = pa.Table.from_pandas(frame, preserve_index=False)
    about = {
        "schema_version": SCHEMA_VERSION,
        "package_version": __version__,
        "parameters": parameters,
    }
    table = table.replace_schema_metadata(table.schema.metadata | {KEY: json.dumps(about)})
    with atomic(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, write_page_checksum=True)


def read_parquet(paths: Location | Sequence[Location]) -> pd.DataFrame:
    """Read one file or the batches of a stage. `attrs` holds the parameters of the first."""
    if not isinstance(paths, str | os.PathLike):
        frames = [read_parquet(path) for path in paths]
        frame = pd.concat(frames, ignore_index=True)
        frame.attrs = frames[0].attrs
        return frame
    remedy = "Delete it and run the workflow again, which rebuilds it"
    try:
        with Path(paths).open("rb") as file:
            table = pq.ParquetFile(file, page_checksum_verification=True).read()
        about = json.loads(table.schema.metadata[KEY])
        version = int(about["schema_version"])
    except (pa.ArrowException, OSError, KeyError, TypeError, ValueError):
        raise InputError(
            f"{paths} is truncated, damaged or not a result of vortex-spectra. {remedy}."
        ) from None
    if version > SCHEMA_VERSION:
        raise InputError(
            f"{paths} has schema version {version}, and this vortex-spectra reads up to "
            f"{SCHEMA_VERSION}. Upgrade vortex-spectra, or else: {remedy.lower()}."
        )
    frame = pd.DataFrame(table.to_pandas())
    frame.attrs = about["parameters"]
    return frame
