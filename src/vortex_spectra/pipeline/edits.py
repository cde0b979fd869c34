"""Notice what was edited between the planning of a run and the end of one of its jobs.

Snakemake records a result under the code and the settings that it read when it planned the run. A
job that has met other ones must therefore fail. We judge by a file's ctime, the moment of its last
change, which no copy and no `touch` can set back.
"""

import hashlib
import json
import os
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from vortex_spectra.errors import InputError

#: The environment variable in which a run tells its jobs when it was planned, in nanoseconds.
#: After that, and after a colon each, come the hashes of its configurations: one for each module.
PLANNED = "VORTEX_SPECTRA_PLANNED"
#: The one in which Snakemake on a cluster's node tells a job what it has found edited.
EDITED = "VORTEX_SPECTRA_EDITED"
PACKAGE = Path(__file__).parents[1]


def note_planning(config: dict[str, Any]) -> None:
    """Tell the jobs of this run that it is being planned now, with this configuration."""
    hashes = {*os.environ.get(PLANNED, "").split(":")[1:], _hash(config)}
    os.environ[PLANNED] = ":".join([str(time.time_ns()), *sorted(hashes)])


def note_edits_on_a_node(config: dict[str, Any], rules: Iterable[Path]) -> None:
    """A node reads the workflow again. Make our jobs there fail if it is not the planned one."""
    if PLANNED not in os.environ:
        return
    edited = _edited_since_planning([*rules, *_loaded_modules()])
    if _hash(config) not in os.environ[PLANNED].split(":"):
        edited.append("The configuration")
    if edited:
        os.environ[EDITED] = edited[0]


def last_changes(paths: Iterable[str]) -> dict[str, int]:
    """Return when each file was last changed. Unlike its date, that cannot be set back."""
    return {path: Path(path).stat().st_ctime_ns for path in paths}


def require_no_edit(inputs: dict[str, int]) -> None:
    """Raise InputError if this job may have read anything but what was planned for it.

    `inputs` holds the `last_changes` of its input files from when it started.
    """
    edited = [path for path, changed in last_changes(inputs).items() if changed != inputs[path]]
    if PLANNED in os.environ:
        script = Path(str(sys.modules["__main__"].__file__))
        templates = PACKAGE.glob("*/*.j2") if "jinja2" in sys.modules else []
        edited += _edited_since_planning([script, *templates, *_loaded_modules()])
    if EDITED in os.environ:
        edited.append(os.environ[EDITED])
    if edited:
        raise edited_error(edited[0])


def edited_error(what: str) -> InputError:
    """Return the error that fails a job whose code or input has changed under it."""
    return InputError(f"{what} was edited during the run. Run the workflow again.")


def _edited_since_planning(paths: Iterable[Path]) -> list[str]:
    planned = int(os.environ[PLANNED].split(":")[0])
    return [str(path) for path in paths if path.stat().st_ctime_ns > planned]


def _loaded_modules() -> list[Path]:
    ours = [x for name, x in list(sys.modules.items()) if name.split(".")[0] == PACKAGE.name]
    return [Path(str(module.__file__)) for module in ours]


def _hash(config: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(config).encode()).hexdigest()[:16]
