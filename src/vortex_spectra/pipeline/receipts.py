"""What each job was built from, kept beside the results in `results/.stamps/`.

A job's stamp is a hash of its code, the library versions and its slice of the configuration.
Once its outputs are whole, the job writes a receipt: its stamp, and the hash of each input and
of each Parquet output. It is current only while all of those still hold. Nothing else writes a
receipt, so a dry or a refused run changes nothing, and no file's date enters.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from vortex_spectra.pipeline.fingerprint import content_hash
from vortex_spectra.storage.files import write_text

#: The name of an input that only orders two jobs, and is no part of the result.
ORDER_ONLY = "after"

Hasher = Callable[[Path], str]


def write_receipt(job: Any, inputs: dict[str, str]) -> None:
    """`inputs` are the hashes from before the job read them."""
    path = _path(job)
    path.parent.mkdir(parents=True, exist_ok=True)
    outputs = {str(file): content_hash(file) for file in _data_outputs(job)}
    receipt = {"stamp": job.params.task["stamp"], "inputs": inputs, "outputs": outputs}
    write_text(path, json.dumps(receipt, indent=1))


def discard_receipt(job: Any) -> None:
    _path(job).unlink(missing_ok=True)


def input_hashes(job: Any, hasher: Hasher = content_hash) -> dict[str, str]:
    ignored = job.input.get(ORDER_ONLY) or ()
    return {str(file): hasher(Path(file)) for file in job.input if file not in ignored}


def is_outdated(job: Any, hasher: Hasher) -> bool:
    if job.params.get("task") is None:
        return False
    try:
        receipt = json.loads(_path(job).read_bytes())
        if (receipt["stamp"], receipt["inputs"]) != (
            job.params.task["stamp"],
            input_hashes(job, hasher),
        ):
            return True
        # A file that was cut short points to a failing disk. Its reader reports it by name.
        return any(
            hasher(file) != receipt["outputs"][str(file)] and _is_whole(file)
            for file in _data_outputs(job)
        )
    except (OSError, ValueError, KeyError, TypeError):
        return True


def _path(job: Any) -> Path:
    return Path("results/.stamps", f"{Path(job.output[0]).relative_to('results')}.json")


def _data_outputs(job: Any) -> list[Path]:
    return [Path(file) for file in job.output if file.endswith(".parquet")]


def _is_whole(parquet: Path) -> bool:
    return parquet.read_bytes().endswith(b"PAR1")
