"""Rerun a job of ours if Snakemake cannot vouch for its output. This only adds reruns.

Snakemake compares a job's parameters with its record in `.snakemake/`, and its inputs with the
date of its output. Without the record, or with a false date, it passes an old result as current.
"""

import time
from pathlib import Path
from typing import Any

import snakemake.api  # noqa: F401 (snakemake.dag cannot be the first to load)
from snakemake.dag import DAG
from snakemake.logging import logger

#: The seconds by which a file server's clock may be ahead of ours.
CLOCK_SKEW = 60
_update_needrun = DAG.update_needrun


def rerun_unrecorded_jobs() -> None:
    DAG.update_needrun = _force_doubtful_jobs_first


async def _force_doubtful_jobs_first(dag: Any, *args: Any, **options: Any) -> Any:
    if dag.workflow.is_main_process:
        ours = [job for job in dag.jobs if job.rule.params.get("code") and not dag.finished(job)]
        files = {file for job in ours for file in job.output} - dag.forcefiles
        doubtful = {x for x in files if _is_doubtful(Path(x), dag.workflow.persistence.metadata(x))}
        if doubtful:
            logger.warning(
                f"Forcing the jobs of {len(doubtful)} files, such as {min(doubtful)}. They have no "
                "record in .snakemake/, or have been edited or dated anew since it was made."
            )
        dag.forcefiles.update(doubtful)
    return await _update_needrun(dag, *args, **options)


def _is_doubtful(path: Path, record: Any) -> bool:
    if not path.exists():
        return False
    date = path.stat().st_mtime
    if record is None or record.endtime is None or date > time.time() + CLOCK_SKEW:
        return True
    if abs(date - record.endtime) < 1e-3:
        return False
    # A Parquet file that was cut short points to a failing disk. Its reader reports it by name.
    return path.suffix != ".parquet" or path.read_bytes().endswith(b"PAR1")
