"""Save a copy of any output that the user may have edited, before its job replaces it.

Each job of the Snakemake workflow leaves a receipt with the hashes of the outputs that it wrote, so
a file with another hash has been edited. Where the receipt is lost, the file is saved in any case.
`workarounds/staleness.py` calls this module as a job starts and as it ends.

The command `vortex-spectra judge` writes the same files without Snakemake. It records their hashes
in one file, so that a later run of the workflow does not take them for edits.
"""

import itertools
import os
import shutil
from contextlib import suppress
from pathlib import Path

from vortex_spectra.io.files import atomic, write_text
from vortex_spectra.pipeline.receipt import file_hash

#: The folder, in the working directory, for old outputs with no receipt or in Snakemake's storage.
REPLACED = Path("replaced")
#: The file in `results/` with the hashes of what `judge` last wrote, in place of receipts.
JUDGE_HASHES = ".judge-hashes"


def read_judge_hashes(results: Path) -> dict[Path, str]:
    """Return the hash that the command `judge` recorded for each file in a folder of results."""
    record = results / JUDGE_HASHES
    lines = record.read_text(encoding="utf-8").splitlines() if record.is_file() else []
    return {results / name: value for value, _, name in (line.partition(" ") for line in lines)}


def write_judge_hashes(results: Path, hashes: dict[Path, str]) -> None:
    """Store the hashes for `read_judge_hashes`."""
    lines = [f"{value} {path.relative_to(results)}\n" for path, value in hashes.items()]
    write_text(results / JUDGE_HASHES, "".join(lines))


def is_from_judge(output: Path) -> bool:
    """Tell whether an output is just as `judge` wrote it, and so holds no edit."""
    recorded = [read_judge_hashes(folder).get(output, "") for folder in output.parents]
    return file_hash(output) in recorded


def edited_name(output: Path) -> Path:
    """Return the name under which an edited output is kept, such as levels.edited.tex."""
    return output.with_stem(f"{output.stem}.edited")


def replaced_name(output: Path) -> Path:
    """Return the path of an output's copy in `REPLACED`, without any root or ".." in it."""
    return REPLACED.joinpath(*(part for part in output.parts if part not in (output.anchor, "..")))


def save_copy(file: Path, name: Path) -> Path | None:
    """Copy a file to `name`, or to the first free one of name.2, name.3 and so on.

    Returns:
        The copy, or None if one of those names holds the same content already.
    """
    copy, numbers = name, itertools.count(2)
    while copy.exists():
        if file_hash(copy) == file_hash(file):
            return None
        copy = name.with_stem(f"{name.stem}.{next(numbers)}")
    copy.parent.mkdir(parents=True, exist_ok=True)
    with atomic(copy) as partial:
        shutil.copyfile(file, partial)
    return copy


def discard_if_equal(copy: Path, rebuilt: Path) -> None:
    """Delete a saved copy that equals the `rebuilt` output, and any folders that this empties."""
    if file_hash(copy) == file_hash(rebuilt):
        # `removedirs` raises if the first folder holds other files.
        with suppress(OSError):
            copy.unlink()
            os.removedirs(copy.parent)
