"""Rerun a job of ours if Snakemake cannot vouch for its output. This only adds reruns.

Snakemake compares a job's parameters with its record in `.snakemake/`, and its inputs with the
date of its output. That passes an old result as current in four ways:

- An output is missing, as after a failed job, and the older files made from it look up to date.
- An output has no record, or was edited, cut short or dated anew since it was recorded.
- An input was replaced by a file with an old date.
- The input behind an output is gone. Snakemake then takes the output for a given file.
"""

import math
import os
import time
from functools import wraps
from pathlib import Path
from typing import Any

import snakemake.api  # noqa: F401 (snakemake.dag cannot be the first to load)
from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from vortex_spectra.pipeline.fingerprint import code_of
from vortex_spectra.pipeline.workarounds import known_internals

#: The seconds by which a file server's clock may be ahead of ours.
CLOCK_SKEW = 60


def rerun_doubtful_jobs() -> None:
    """Put our check behind Snakemake's own choice of the jobs to run."""
    choose_jobs = DAG.update_needrun
    if hasattr(choose_jobs, "adds_reruns"):
        return

    @wraps(choose_jobs)
    async def choose_and_check(dag: Any, *args: Any, **options: Any) -> None:
        try:
            await choose_jobs(dag, *args, **options)
            with known_internals():
                has_forced = dag.workflow.is_main_process and await _force_doubtful_jobs(dag)
        except UnicodeDecodeError:
            raise WorkflowError(
                "A record in .snakemake/metadata is damaged. Delete that folder and run again, "
                "which rebuilds the results."
            ) from None
        if has_forced:
            await choose_jobs(dag, *args, **options)

    choose_and_check.adds_reruns = True  # type: ignore[attr-defined]
    DAG.update_needrun = choose_and_check


async def _force_doubtful_jobs(dag: Any) -> bool:
    """Force those of our jobs that Snakemake would skip wrongly, and tell if there are any."""
    await _require_a_job_for_each_result(dag)
    doubts = {}
    for job in dag.jobs:
        if code_of(job.rule) and not dag.finished(job) and not dag.needrun(job):
            for file in set(job.output) - dag.forcefiles:
                doubts[file] = await _doubt(dag, job, file)
    forced = sorted(file for file, doubt in doubts.items() if doubt)
    if forced:
        others = f", and those of {len(forced) - 1} more files" if len(forced) > 1 else ""
        logger.warning(f"Forcing the job of {forced[0]}, which {doubts[forced[0]]}{others}.")
    dag.forcefiles.update(forced)
    return bool(forced)


async def _doubt(dag: Any, job: Any, file: Any) -> str | None:
    """Return the reason not to trust an output, if there is one."""
    path = Path(file)
    if not path.exists():
        return None if file.is_temp else "is missing"
    record = dag.workflow.persistence.metadata(file)
    if record is None or record.endtime is None:
        return "has no record in .snakemake/"
    date = path.stat().st_mtime
    # tar keeps only the whole seconds of a date.
    is_as_recorded = abs(date - record.endtime) < 1e-3 or date == math.floor(record.endtime)
    if not is_as_recorded or date > time.time() + CLOCK_SKEW or _is_cut_short(path):
        return "has been edited or dated anew"
    for source in job.input:
        checksum = (record.input_checksums or {}).get(source)
        is_touched = Path(source).exists() and Path(source).stat().st_ctime > record.endtime
        if checksum and is_touched and not await source.is_same_checksum(checksum, math.inf):
            return f"was made from another {source}"
    return None


def _is_cut_short(path: Path) -> bool:
    """A whole Parquet file ends with the letters PAR1."""
    if path.suffix != ".parquet":
        return False
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - 4, 0))
        return file.read() != b"PAR1"


async def _require_a_job_for_each_result(dag: Any) -> None:
    made = {file for job in dag.jobs for file in job.output}
    given = {file for job in dag.jobs for file in job.input} - made
    for rule in filter(code_of, dag.rules):
        for file in filter(rule.is_producer, given):
            job = await dag.new_job(rule, targetfile=file)
            missing = [str(source) for source in job.input if not Path(source).exists()]
            cause = f"there is no file {missing[0]}" if missing else "an input behind it is missing"
            raise WorkflowError(f"{file} is from an earlier run, and cannot be checked: {cause}.")
