"""The receipt that a Snakemake job leaves: hashes of its code, parameters, inputs and outputs.

A result is current if its receipt agrees with the planned run and with the files on disk. Unlike in
Snakemake's own check, no date plays a part. `job.py` writes the receipts, as JSON files under
.snakemake/receipts/, and `workarounds/staleness.py` checks them.
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from vortex_spectra.io.files import content_hash, write_text

#: The environment variable that names the run's working directory. A job of a rule with `shadow:`
#: starts in another one.
WORKING_DIRECTORY = "VORTEX_SPECTRA_WORKING_DIRECTORY"
#: The hexadecimal digits that are kept of a SHA-256 hash. A chance collision has odds of 2⁻⁶⁴.
HASH_LENGTH = 16


class Receipt(NamedTuple):
    """The hashes of all that went into one job, and of all that came out.

    Attributes:
        code: The hash of the script, and of each source in the package behind it.
        parameters: One hash of the rule's parameters.
        inputs: The hash of each file that was read, in the rule's order. None if it is missing.
        outputs: The same for each file that was written.
    """

    code: dict[str, str]
    parameters: str
    inputs: list[str | None]
    outputs: list[str | None]

    @classmethod
    def of(cls, job: Any, code: dict[str, str], hash_of: Callable[[str], str | None]) -> "Receipt":
        """Return the receipt for a job's files as they are now.

        Args:
            job: A job of Snakemake's planner, or the `snakemake` object of a script.
            code: The hashes of the job's code.
            hash_of: Returns the hash of a file, given its path.
        """
        # A page shows the commit, but a commit during the run must not fail its job.
        parameters = {name: value for name, value in job.params.items() if name != "commit"}
        return cls(
            code=code,
            parameters=digest(json.dumps(parameters, default=str)),
            inputs=[hash_of(file) for file in files_read(job)],
            outputs=[hash_of(file) for file in job.output],
        )

    @classmethod
    def read(cls, rule: str, wildcards: Mapping[str, str]) -> "Receipt | None":
        """Return the stored receipt of a job, or None if it is missing or damaged."""
        try:
            return cls(**json.loads(_path(rule, wildcards).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    @staticmethod
    def delete(rule: str, wildcards: Mapping[str, str]) -> None:
        """Delete the stored receipt of a job, if it has one."""
        _path(rule, wildcards).unlink(missing_ok=True)

    def write(self, rule: str, wildcards: Mapping[str, str]) -> None:
        """Store this as the receipt of a job."""
        path = _path(rule, wildcards)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(self._asdict()))

    def difference(self, other: "Receipt", files: list[str], ignored: list[str]) -> str | None:
        """Name the first thing in which two receipts differ, or return None if they agree.

        Args:
            other: The receipt to compare with.
            files: The paths of the job's inputs, and then those of its outputs.
            ignored: The paths whose hashes may differ.
        """
        for source in self.code | other.code:
            if self.code.get(source) != other.code.get(source):
                return source
        if (
            self.parameters != other.parameters
            or len(self.inputs) != len(other.inputs)
            or len(self.outputs) != len(other.outputs)
        ):
            return "The configuration"
        hashes, other_hashes = self.inputs + self.outputs, other.inputs + other.outputs
        for file, one, another in zip(files, hashes, other_hashes, strict=True):
            if one != another and file not in ignored:
                return file
        return None


def files_read(job: Any) -> list[Any]:
    """Return the paths of all files that a job reads.

    These are its inputs, and the user's tables in its parameter `files_read`. The latter are listed
    apart because Snakemake cannot take a path with braces as an input.
    """
    return [*job.input, *job.params.get("files_read", {})]


def file_hash(path: str | Path) -> str | None:
    """Return the hash of a local file, or None if there is no such file."""
    return content_hash(Path(path))[:HASH_LENGTH] if Path(path).is_file() else None


def digest(text: str) -> str:
    """Return the hash of a text."""
    return hashlib.sha256(text.encode()).hexdigest()[:HASH_LENGTH]


def records_folder() -> Path:
    """Return the `.snakemake` folder of the run, which holds the receipts."""
    return Path(os.environ.get(WORKING_DIRECTORY, "."), ".snakemake")


def recorded_outputs(directory: Path) -> set[str]:
    """Return the hash of every output that a receipt in this working directory vouches for."""
    hashes = set()
    for path in directory.glob(".snakemake/receipts/**/receipt.json"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            hashes |= set(json.loads(path.read_bytes())["outputs"])
    return hashes


def _path(rule: str, wildcards: Mapping[str, str]) -> Path:
    """Return the file of a job's receipt, in a folder for its rule and each wildcard's value."""
    values = [value for _, value in sorted(wildcards.items())]
    return records_folder().joinpath("receipts", rule, *values, "receipt.json")
