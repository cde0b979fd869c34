"""Read a user's text file, write files atomically, and hash them."""

import gzip
import hashlib
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vortex_spectra.errors import InputError

Location = str | os.PathLike[str]


def read_text(path: Path, max_bytes: int) -> str:
    """Return the text of a file in UTF-8, UTF-16 or UTF-32. A name that ends in .gz is unpacked.

    A byte of any other encoding becomes U+FFFD, which does no harm in a title or a comment.

    Raises:
        InputError: The text has more than `max_bytes`, or cannot be unpacked. The message is a
            clause, as "it is too large", before which the caller names the file.
        OSError: The file cannot be opened.
    """
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("it is a damaged or truncated gzip file") from None
    if len(data) > max_bytes:
        raise InputError(f"it is larger than the limit of {max_bytes // 2**20} MiB")
    return data.decode(json.detect_encoding(data), errors="replace")


@contextmanager
def atomic(path: Location) -> Iterator[Path]:
    """Yield a temporary path to write to, and rename it to `path` once the block has succeeded.

    Raises:
        OSError: If the write fails. The error names `path`, and any old file there is unchanged.
    """
    target = Path(path)
    partial = target.with_name(f".{target.name}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file)
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: Location, text: str) -> None:
    """Write UTF-8 text, so that the file is either whole or absent."""
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def content_hash(path: Path) -> str:
    """Return the SHA-256 hash of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
