"""The state of a working directory: whether a run is using it, and what earlier ones left."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

from vortex_spectra.studies.cases import Section

#: Snakemake's own lock outlives a killed run. The system releases this one with the process.
HEARTBEAT = Path(".snakemake/vortex-spectra.lock")
OLD_RESULTS = (
    "The run failed. What it did not rebuild in results/ is from an earlier run and may be out "
    "of date, reports and figures included."
)


def announce_run(directory: Path) -> None:
    """Mark the folder as in use until this process ends, if its file system has locks."""
    with suppress(OSError):
        fcntl.flock(os.open(directory / HEARTBEAT, os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_SH)


def is_in_use(directory: Path) -> bool:
    try:
        with (directory / HEARTBEAT).open("r+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def left_behind(directory: Path, settings: Section) -> list[str]:
    """Name the results that the configuration no longer asks for. Nothing is deleted."""
    studies = directory / "results" / "studies"
    names = [x.name for x in studies.glob("*") if x.is_dir() and x.name not in settings["studies"]]
    names += [
        path.relative_to(studies).as_posix()
        for name, study in settings["studies"].items()
        for path in (
            *(studies / name).glob("wavefunctions.*"),
            *(studies / name).glob("densities.*"),
        )
        if not study["wavefunctions"]
    ]
    names += [
        f"{name}/observables.parquet"
        for name, study in settings["studies"].items()
        if not study["observables"] and (studies / name / "observables.parquet").exists()
    ]
    if not names:
        return []
    return [
        f"No longer in the configuration, and left as they were in {studies}: "
        f"{', '.join(sorted(names))}."
    ]
