"""Write files atomically, and hash them."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

Location = str | os.PathLike[str]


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
