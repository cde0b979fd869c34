"""The state of the workflow's working directory: its lock, and the results of earlier runs.

A study's files lie in results/studies/NAME/, with a subfolder of numbered batches for each solver.
Snakemake never deletes a file that the configuration has stopped asking for, so `left_behind` names
those for the user. The `Plan` says which files the present configuration makes.
"""

import fcntl
import os
import re
from contextlib import suppress
from pathlib import Path

from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.studies import cases

#: The file that a run locks. Snakemake's own lock outlives a killed run, but the system releases
#: this one with the process.
LOCK_FILE = Path(".snakemake/vortex-spectra.lock")
#: The names of our files and folders that a study may or may not have, depending on its
#: configuration. Any other name may be the user's own file, and is never reported.
OUR_FILES = re.compile(
    r"((cross_section|phases)(_unsolved|_refusals|_warnings|_pruefer|_second_order)?|levels|ends"
    r"|leakage|galerkin|elements|pruefer|second_order|cross_validation|observables|wavefunctions"
    r"|densities|claims)(\.(parquet|csv|tex|pdf|png))?"
)
#: The warning after a failed run in a folder that had results before.
OLD_RESULTS = (
    "The run failed. What it did not rebuild in results/ is from an earlier run and may be out "
    "of date, reports and figures included."
)


def announce_run(directory: Path) -> None:
    """Mark the folder as in use until this process ends, if its file system has locks."""
    with suppress(OSError):
        fcntl.flock(os.open(directory / LOCK_FILE, os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_SH)


def is_in_use(directory: Path) -> bool:
    """Tell whether a process that is still running holds this folder's lock."""
    try:
        with (directory / LOCK_FILE).open("r+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def left_behind(results: Path, plan: Plan) -> list[str]:
    """Return a notice that names the results which the configuration no longer asks for.

    The list is empty if there are none. Nothing is deleted.
    """
    studies = results / "studies"
    paths = [x for x in studies.glob("*") if x.is_dir() and x.name not in plan.studies]
    for name in plan.studies:
        paths += _unplanned_files(studies / name, plan) + _spare_batches(studies / name, plan)
    names = sorted(path.relative_to(studies).as_posix() for path in paths)
    heading = f"No longer in the configuration, and left as they were in {studies}"
    return [f"{heading}: {', '.join(names)}."] if names else []


def _unplanned_files(folder: Path, plan: Plan) -> list[Path]:
    """Return the files in a study's folder that only another configuration of it makes."""
    name, study = folder.name, plan.studies[folder.name]
    planned = {Path(file).name for file in plan.results(name, is_presented=True)}
    planned |= set(plan.batches[name])
    if "galerkin" in cases.methods(study):
        planned.add("leakage.parquet")
    if study["observables"]:
        planned.add("observables.parquet")
    return [x for x in folder.glob("*") if OUR_FILES.fullmatch(x.name) and x.name not in planned]


def _spare_batches(folder: Path, plan: Plan) -> list[Path]:
    """Return the batches in a study's folder that it had when it was larger."""
    return [
        path
        for stage, batches in plan.batches[folder.name].items()
        for path in (folder / stage).glob("*.parquet")
        if path.stem.isdecimal() and int(path.stem) >= len(batches)
    ]
