"""Hold each of our jobs to its receipt: as a run is planned, as the job starts, and as it ends.

A receipt is the record that a job writes of the hashes of its code, parameters, inputs and outputs.
Our jobs are those whose rule has the parameter `code`, which `code_of` returns. A job is stale if
its receipt is missing, or differs from the one that it would write now.

Snakemake itself trusts dates, and a scheduler's word that a job has run. So it passes an old result
if an intermediate file is missing, if a file was edited under its old date, or if a job never
started. It also deletes a job's old outputs, whether or not the user has edited them.

The checks wrap methods of Snakemake's own classes `DAG` (the graph of jobs) and `Job`. The handlers
`onstart` and `onsuccess` would not do, as they are not called when our Snakefile is a module.
`known_internals` turns an error from a change to those classes into advice on which version to use.
"""

import asyncio
import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, wraps
from pathlib import Path
from typing import Any

import snakemake.api  # noqa: F401 (snakemake.dag cannot be the first to load)
from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.jobs import Job
from snakemake.logging import logger
from snakemake.settings.enums import RerunTrigger

from vortex_spectra.pipeline import edits
from vortex_spectra.pipeline.fingerprint import code_of, compile_package, save_parse_cache
from vortex_spectra.pipeline.receipt import WORKING_DIRECTORY, Receipt, file_hash, files_read
from vortex_spectra.pipeline.workarounds import known_internals

#: The hash of each file by its path, or None for a file that is missing.
FileHashes = dict[str, str | None]

#: For each output without a receipt whose job is running, the copy that was saved of it.
_unverified_copies: dict[str, Path] = {}


@cache
def install_receipt_checks() -> None:
    """Wrap Snakemake's planning, and the start and the end of each job. This acts only once."""
    plan_jobs, start_jobs = DAG.update_needrun, DAG.register_running
    remove_outputs, end_job = Job.remove_existing_output, Job.postprocess

    @wraps(plan_jobs)
    async def plan_and_check(dag: Any, *args: Any, **options: Any) -> None:
        # This tells the jobs where receipts go. Only now is the working directory final, since a
        # `workdir:` may follow our Snakefile.
        os.environ[WORKING_DIRECTORY] = str(Path.cwd())
        try:
            await plan_jobs(dag, *args, **options)
        except UnicodeDecodeError:
            raise WorkflowError(
                "A record in .snakemake/metadata is damaged. Delete that folder and run again."
            ) from None
        with known_internals():
            if dag.workflow.is_main_process:
                if await _force_stale_jobs(dag):
                    await plan_jobs(dag, *args, **options)
                will_run = any(dag.needrun_jobs()) and not dag.workflow.dryrun
                if will_run:
                    # Ordinary bytecode is trusted by its date, so a job could run outdated code.
                    compile_package()
                # Spare the jobs from parsing the sources again in order to hash them.
                save_parse_cache(shared=will_run)

    @wraps(start_jobs)
    def save_edits_and_start(dag: Any, jobs: Any) -> None:
        with known_internals():
            if dag.workflow.is_main_process and not dag.workflow.dryrun:
                for job in jobs:
                    for member in job.jobs if job.is_group() else [job]:
                        dag.workflow.async_run(_save_edited_outputs(member))
        start_jobs(dag, jobs)

    @wraps(remove_outputs)
    async def save_edits_and_remove(job: Any) -> None:
        # On a cluster's node, this saves what was edited while the job waited in the queue.
        with known_internals():
            if not job.dag.workflow.is_main_process:
                await _save_edited_outputs(job)
        await remove_outputs(job)
        if code_of(job.rule):
            # Under the old receipt, what a killed job has written would pass for a user's edit.
            Receipt.delete(job.rule.name, job.wildcards)

    @wraps(end_job)
    async def end_and_check(job: Any, **options: Any) -> None:
        if code_of(job.rule):
            # Snakemake would fail a job whose input has a future date. Receipts use no dates.
            options["check_output_mtime"] = False
        await end_job(job, **options)
        with known_internals():
            if code_of(job.rule) and job.dag.workflow.is_main_process and not options.get("error"):
                await _require_receipt(job)
                await _discard_needless_copies(job)

    DAG.update_needrun, DAG.register_running = plan_and_check, save_edits_and_start
    Job.remove_existing_output, Job.postprocess = save_edits_and_remove, end_and_check


async def _force_stale_jobs(dag: Any) -> bool:
    """Force those of our jobs that Snakemake would skip wrongly, and tell if there are any."""
    await _require_a_job_for_each_result(dag)
    hashes: FileHashes = {}
    stale = []
    for job in dag.jobs:
        if code := code_of(job.rule):
            # The hashes are cached now, so that an edit before the job's turn is noticed.
            code.hashes(job.wildcards)
            is_skipped = not dag.finished(job) and not dag.needrun(job)
            if is_skipped and (cause := await _why_stale(job, hashes)):
                stale.append((job.output[0], cause))
    if stale:
        file, cause = min(stale)
        others = f", and {len(stale) - 1} more" if len(stale) > 1 else ""
        logger.warning(f"Forcing the job of {file}{others}. {cause}")
    dag.forcefiles.update(file for file, _ in stale)
    return bool(stale)


async def _require_a_job_for_each_result(dag: Any) -> None:
    """Fail if a file that one of our rules should make is an input for which no job is planned.

    Snakemake does that when an input of the rule is gone. It takes the old result for a source
    file, which nothing would then check.
    """
    outputs = {file for job in dag.jobs for file in job.output}
    sources = {file for job in dag.jobs for file in job.input} - outputs
    for rule in filter(code_of, dag.rules):
        for file in filter(rule.is_producer, sources):
            job = await dag.new_job(rule, targetfile=file)
            missing = [str(source) for source in job.input if not await source.exists()]
            cause = f"there is no file {missing[0]}" if missing else "an input behind it is missing"
            raise WorkflowError(f"{file} is from an earlier run, and cannot be checked: {cause}.")


async def _save_edited_outputs(job: Any) -> None:
    """Copy each output of one of our jobs that may hold a user's edits, and say so.

    An output is unedited if its hash is in the job's receipt, or if it is just as the command
    `vortex-spectra judge` wrote it. That command makes the same files without Snakemake.
    """
    if not code_of(job.rule):
        return
    receipt = Receipt.read(job.rule.name, job.wildcards)
    for output in job.output:
        async with _local_copy(output) as file:
            if not file.is_file() or edits.is_from_judge(file):
                continue
            if receipt is None or file_hash(file) not in receipt.outputs:
                _save_output(output, file, has_receipt=receipt is not None)


def _save_output(output: Any, file: Path, has_receipt: bool) -> None:
    """Save an output, whose content is in the local `file`. Stop the run if that fails."""
    name = Path(output.storage_object.query if output.is_storage else output)
    stays_beside = has_receipt and not output.is_storage
    new_name = edits.edited_name(name) if stays_beside else edits.replaced_name(name)
    try:
        copy = edits.save_copy(file, new_name)
    except OSError as error:
        raise WorkflowError(
            f"{name} may hold edits, and no copy of it can be saved as {new_name}: "
            f"{error.strerror}. Move the file away or delete it, and run the workflow again."
        ) from None
    if copy and has_receipt:
        _announce(f"{name} was changed after its job wrote it, and is kept as {copy.absolute()}.")
    elif copy:
        _unverified_copies[output] = copy
        _announce_unverified(edits.REPLACED.absolute())


@cache
def _announce_unverified(folder: Path) -> None:
    _announce(
        "Some old results have no receipt in .snakemake/, so they may hold edits. "
        f"Each one that this run changes is kept in {folder}."
    )


def _announce(message: str) -> None:
    """Warn in Snakemake's log. The mark makes `vortex-spectra run` show it on the terminal too."""
    logger.warning(message, extra={"is_for_terminal": True})


async def _discard_needless_copies(job: Any) -> None:
    """Delete the saved copies of a job's unverified outputs, if it has made the same files."""
    for output in job.output:
        copy = _unverified_copies.pop(output, None)
        # After --touch the output is still the old file, and may be the edited one.
        if copy and not job.dag.workflow.touch:
            async with _local_copy(output) as rebuilt:
                edits.discard_if_equal(copy, rebuilt)


async def _require_receipt(job: Any) -> None:
    """Fail a job that has just ended, unless its receipt shows that it ran as planned.

    Under --immediate-submit the job has only been queued. Under --touch it does not run, and gets
    the receipt that marks its outputs as current.
    """
    workflow = job.dag.workflow
    if workflow.remote_execution_settings.immediate_submit:
        return
    if workflow.touch:
        (await _expected_receipt(job, {})).write(job.rule.name, job.wildcards)
    # A file server may take some seconds to show what a node has written.
    for _ in range(0 if workflow.local_exec else workflow.execution_settings.latency_wait):
        if not await _why_stale(job, {}):
            return
        await asyncio.sleep(1)
    if cause := await _why_stale(job, {}):
        raise WorkflowError(
            f"A job of {job.rule.name} never started, or something was edited during the run. "
            f"{cause} Run the workflow again."
        )


async def _why_stale(job: Any, hashes: FileHashes) -> str | None:
    """Return the reason why a job's results are not current, or None if they are."""
    receipt = Receipt.read(job.rule.name, job.wildcards)
    if receipt is None:
        return "It has no receipt in .snakemake/."
    expected = await _expected_receipt(job, hashes)
    if RerunTrigger.PARAMS not in job.dag.workflow.rerun_triggers:
        expected = expected._replace(code=receipt.code, parameters=receipt.parameters)
    files = [*files_read(job), *job.output]
    removed_temporaries = [x for x in files if hashes[x] is None and getattr(x, "is_temp", False)]
    differing = expected.difference(receipt, files, ignored=removed_temporaries)
    return f"{differing} is not as the job's receipt has it." if differing else None


async def _expected_receipt(job: Any, hashes: FileHashes) -> Receipt:
    """Return the receipt that a job would have for the planned code and the present files.

    The hashes of those files are added to `hashes`, which serves as a cache between jobs.
    """
    for file in {*files_read(job), *job.output} - hashes.keys():
        async with _local_copy(file) as path:
            hashes[file] = file_hash(path)
    return Receipt.of(job, job.rule.params.code.hashes(job.wildcards), hashes.__getitem__)


@asynccontextmanager
async def _local_copy(file: Any) -> AsyncIterator[Path]:
    """Yield a local path to a file's content. A copy that is fetched from storage is not kept."""
    path = Path(file)
    if not getattr(file, "is_storage", False):
        yield path
    elif not await file.exists():
        # A stale local copy may exist, so this yields a path that is never a file.
        yield path.parent
    else:
        had_copy = path.exists()
        await file.retrieve_from_storage()
        yield path
        if not had_copy:
            path.unlink(missing_ok=True)
