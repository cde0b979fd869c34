"""Let receipts, and not file dates, decide that a result is current.

Snakemake holds an output to be current if it is newer than its inputs. Its records of
parameters help only while `.snakemake/` exists, and it has no hook for a test of our own. So the
jobs that fail ours are added to those it is told to force, just before it plans.
No option stops it from rerunning a job whose input is newer, as after a copy. So while it plans,
no file counts as newer.
"""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import snakemake.api  # noqa: F401 (snakemake.dag cannot be the first to load)
from snakemake.dag import DAG
from snakemake.io import _IOFile

_plan = DAG.update_needrun


async def _never(*_: object) -> bool:
    return False


def force_outdated_jobs(is_outdated: Callable[[Any], bool]) -> None:
    async def plan_with_receipts(dag: Any, *args: Any, **options: Any) -> Any:
        for job in dag.jobs:
            if not dag.finished(job) and is_outdated(job):
                dag.forcefiles.update(job.output)
        with patch.object(_IOFile, "is_newer", _never):
            return await _plan(dag, *args, **options)

    DAG.update_needrun = plan_with_receipts


def pull_back_future_dates(folder: Path) -> None:
    """Snakemake takes an input that is dated ahead for clock skew, and discards the new output."""
    now = time.time_ns() - 10**9
    for path in folder.rglob("*"):
        if path.is_file() and path.stat().st_mtime_ns > now + 2 * 10**9:
            os.utime(path, ns=(now, now))
