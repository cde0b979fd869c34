"""Keep a job that never started from passing, whatever its scheduler reports.

A job's old outputs are removed on its node. If it never gets there and is reported as a success,
Snakemake finds them in place, and records them as new. It also waits for the job's benchmark file.
So with the old one of those removed, such a job fails.
"""

from pathlib import Path
from typing import Any

from vortex_spectra.pipeline.fingerprint import code_of


def remove_old_benchmarks(workflow: Any) -> None:
    """Delete the old benchmark file of each of our jobs that is about to run."""
    for job in workflow.dag.needrun_jobs():
        if code_of(job.rule) and job.benchmark:
            Path(job.benchmark).unlink(missing_ok=True)
