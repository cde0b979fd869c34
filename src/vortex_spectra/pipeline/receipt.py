"""The receipt that a job leaves: hashes of the code, parameters, inputs and outputs that it had.

A result is current if its receipt agrees with the plan and with the files. No date plays a part.
"""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from vortex_spectra.io.files import content_hash, write_text
from vortex_spectra.pipeline.fingerprint import digest


class Receipt(NamedTuple):
    #: The hash of the script, and of each file of the package behind it.
    code: dict[str, str]
    parameters: str
    #: The hash of each file, in the rule's order, or None for one that is missing.
    inputs: list[str | None]
    outputs: list[str | None]

    @classmethod
    def of(cls, job: Any, code: dict[str, str], hash_of: Callable[[str], str | None]) -> "Receipt":
        """Return the receipt for a job's files as they are now. A commit changes no result."""
        parameters = {name: value for name, value in job.params.items() if name != "commit"}
        inputs, outputs = ([*map(hash_of, files)] for files in (files_read(job), job.output))
        return cls(code, digest(json.dumps(parameters, default=str)), inputs, outputs)

    @classmethod
    def read(cls, rule: str, wildcards: Mapping[str, str]) -> "Receipt | None":
        try:
            return cls(**json.loads(_path(rule, wildcards).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def write(self, rule: str, wildcards: Mapping[str, str]) -> None:
        path = _path(rule, wildcards)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, json.dumps(self._asdict()))

    def difference(self, other: "Receipt", files: list[str], ignored: list[str]) -> str | None:
        """Name the first thing in which two receipts differ. `files` are inputs, then outputs."""
        for name in self.code | other.code:
            if self.code.get(name) != other.code.get(name):
                return name
        shapes = [(x.parameters, len(x.inputs), len(x.outputs)) for x in (self, other)]
        if shapes[0] != shapes[1]:
            return "The configuration"
        rows = zip(files, self.inputs + self.outputs, other.inputs + other.outputs, strict=True)
        return next((name for name, x, y in rows if x != y and name not in ignored), None)


def files_read(job: Any) -> list[Any]:
    """Return a job's inputs, and its metric tables. One with braces in its path is no input."""
    return [*job.input, *job.params.get("files_read", {})]


def file_hash(path: str) -> str | None:
    """Return the hash of a file on this disk, or None if there is no such file."""
    return content_hash(Path(path))[:16] if Path(path).is_file() else None


def _path(rule: str, wildcards: Mapping[str, str]) -> Path:
    values = [value for _, value in sorted(wildcards.items())]
    return Path(".snakemake/receipts", rule, *values, "receipt.json")
