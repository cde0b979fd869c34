"""Hold each of our jobs to its receipt: as a run is planned, and as the job ends.

Snakemake trusts dates, and a scheduler's word that a job has run. So it passes an old result if a
file between two others is missing, if a file was edited under its old date, or if a job never
started. Our checks hook into Snakemake's own classes, because a module's handlers are never called.
"""

import asyncio
from functools import wraps
from pathlib import Path
from typing import Any

import snakemake.api  # noqa: F401 (snakemake.dag cannot be the first to load)
from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.jobs import Job
from snakemake.logging import logger
from snakemake.settings.enums import RerunTrigger

from vortex_spectra.pipeline.fingerprint import code_of, prepare_for_jobs
from vortex_spectra.pipeline.receipt import Receipt, file_hash, files_read
from vortex_spectra.pipeline.workarounds import known_internals


def check_receipts() -> None:
    """Put our checks behind Snakemake's choice of the jobs to run, and behind the end of each."""
    choose_jobs, end_job = DAG.update_needrun, Job.postprocess
    if hasattr(choose_jobs, "checks_receipts"):
        return

    @wraps(choose_jobs)
    async def choose_and_check(dag: Any, *args: Any, **options: Any) -> None:
        try:
            await choose_jobs(dag, *args, **options)
        except UnicodeDecodeError:
            raise WorkflowError(
                "A record in .snakemake/metadata is damaged. Delete that folder and run again."
            ) from None
        with known_internals():
            if dag.workflow.is_main_process:
                if await _force_stale_jobs(dag):
                    await choose_jobs(dag, *args, **options)
                prepare_for_jobs(will_run=any(dag.needrun_jobs()) and not dag.workflow.dryrun)

    @wraps(end_job)
    async def end_and_check(job: Any, **options: Any) -> None:
        if code_of(job.rule):
            # Snakemake would fail a job that has an input dated ahead. A receipt needs no dates.
            options["check_output_mtime"] = False
        await end_job(job, **options)
        with known_internals():
            if code_of(job.rule) and job.dag.workflow.is_main_process and not options.get("error"):
                await _require_receipt(job)

    choose_and_check.checks_receipts = True  # type: ignore[attr-defined]
    DAG.update_needrun, Job.postprocess = choose_and_check, end_and_check


async def _force_stale_jobs(dag: Any) -> bool:
    """Force those of our jobs that Snakemake would skip wrongly, and tell if there are any."""
    await _require_a_job_for_each_result(dag)
    hashes: dict[str, str | None] = {}
    causes = {}
    for job in dag.jobs:
        if code := code_of(job.rule):
            # This fixes the code that the job must run, even if its turn comes after an edit.
            code.hashes()
            if not dag.finished(job) and not dag.needrun(job):
                causes[job] = await _staleness(job, hashes)
    stale = sorted((job.output[0], cause) for job, cause in causes.items() if cause)
    if stale:
        others = f", and {len(stale) - 1} more" if len(stale) > 1 else ""
        logger.warning(f"Forcing the job of {stale[0][0]}{others}. {stale[0][1]}")
    dag.forcefiles.update(file for file, _ in stale)
    return bool(stale)


async def _staleness(job: Any, hashes: dict[str, str | None]) -> str | None:
    """Return the reason why a job's results are not current, if there is one."""
    receipt = Receipt.read(job.rule.name, job.wildcards)
    if receipt is None:
        return "It has no receipt in .snakemake/."
    expected = await _expected(job, hashes)
    if RerunTrigger.PARAMS not in job.dag.workflow.rerun_triggers:
        expected = expected._replace(code=receipt.code, parameters=receipt.parameters)
    files = [*files_read(job), *job.output]
    # A temporary file may be gone.
    gone = [x for x in files if hashes[x] is None and getattr(x, "is_temp", False)]
    differing = expected.difference(receipt, files, ignored=gone)
    return f"{differing} is not as the job's receipt has it." if differing else None


async def _require_receipt(job: Any) -> None:
    """Fail a job that has just ended, unless it ran as planned."""
    workflow = job.dag.workflow
    if workflow.remote_execution_settings.immediate_submit:
        return
    if workflow.touch:
        (await _expected(job, {})).write(job.rule.name, job.wildcards)
    # A file server may take some seconds to show what a node has written.
    for _ in range(0 if workflow.local_exec else workflow.execution_settings.latency_wait):
        if not await _staleness(job, {}):
            return
        await asyncio.sleep(1)
    if cause := await _staleness(job, {}):
        raise WorkflowError(
            f"A job of {job.rule.name} never started, or something was edited during the run. "
            f"{cause} Run the workflow again."
        )


async def _expected(job: Any, hashes: dict[str, str | None]) -> Receipt:
    """Return the receipt that fits the plan and today's files. `hashes` holds those known."""
    for file in {*files_read(job), *job.output} - hashes.keys():
        hashes[file] = await _hash(file)
    return Receipt.of(job, job.rule.params.code.hashes(), hashes.__getitem__)


async def _hash(file: Any) -> str | None:
    """Return the hash of a file. A copy that is fetched from storage for this is not kept."""
    if not getattr(file, "is_storage", False):
        return file_hash(file)
    if not await file.exists():
        return None
    had_copy = Path(file).exists()
    await file.retrieve_from_storage()
    found = file_hash(file)
    if not had_copy:
        Path(file).unlink(missing_ok=True)
    return found


async def _require_a_job_for_each_result(dag: Any) -> None:
    """Snakemake takes an old result for a given file, if an input behind it is gone."""
    made = {file for job in dag.jobs for file in job.output}
    given = {file for job in dag.jobs for file in job.input} - made
    for rule in filter(code_of, dag.rules):
        for file in filter(rule.is_producer, given):
            job = await dag.new_job(rule, targetfile=file)
            missing = [str(source) for source in job.input if not await source.exists()]
            cause = f"there is no file {missing[0]}" if missing else "an input behind it is missing"
            raise WorkflowError(f"{file} is from an earlier run, and cannot be checked: {cause}.")
