"""What the Snakefile does before, at the start of and after a run."""

import json
import os
import sys
import time
from functools import cache, partial
from pathlib import Path
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.pipeline import folder, receipts
from vortex_spectra.pipeline.fingerprint import PLANNED, content_hash
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.pipeline.workarounds.configuration import raw_layers
from vortex_spectra.pipeline.workarounds.dates import force_outdated_jobs, pull_back_future_dates
from vortex_spectra.pipeline.workarounds.interpreter import prepare_script_interpreter
from vortex_spectra.pipeline.workarounds.profiles import anchor_commands
from vortex_spectra.pipeline.workarounds.scheduler import keep_one_timer
from vortex_spectra.pipeline.workarounds.signals import stop_promptly
from vortex_spectra.storage.files import write_text
from vortex_spectra.storage.provenance import NUMERICS, versions
from vortex_spectra.studies.config.load import load_settings

RESULTS = Path("results")
NO_MODULE = (
    "vortex-spectra cannot be a Snakemake module: call `vortex-spectra run` from a rule instead."
)


class Run:
    """Reading the Snakefile writes nothing. Only `start` does, once Snakemake holds the lock."""

    def __init__(self, workflow: Any, root: Path) -> None:
        self.workflow, self.has_run_before = workflow, (RESULTS / "studies").is_dir()
        os.environ[PLANNED] = str(time.time_ns())
        try:
            if len(workflow.modifier_stack) > 1:
                raise InputError(NO_MODULE)
            self.settings = load_settings(root / "config" / "config.yaml", *raw_layers(workflow))
        except InputError as error:
            _say(str(error))
            sys.exit(2)
        # Each job gets its own slice, so the whole need not be sent to it as well.
        workflow.config.clear()
        conda = any(x.name == "CONDA" for x in workflow.deployment_settings.deployment_method)
        self.plan = Plan(
            self.settings, root / "scripts" / "job.py", partial(job_versions, root, conda)
        )
        prepare_script_interpreter(workflow.non_local_exec and not workflow.remote_exec)
        if not workflow.remote_exec:
            force_outdated_jobs(partial(receipts.is_outdated, hasher=cache(content_hash)))
            _say(*folder.left_behind(self._as_typed, self.settings))

    @property
    def _as_typed(self) -> Path:
        """The working directory, by a path that opens from where Snakemake was called."""
        return Path.cwd() if self.workflow.overwrite_workdir else Path()

    def start(self) -> None:
        stop_promptly(jobs_are_children=self.workflow.local_exec)
        anchor_commands(self.workflow)
        keep_one_timer(self.workflow.scheduler)
        folder.announce_run(Path())
        pull_back_future_dates(RESULTS)
        self.plan.remove_spare_batches()
        Path("logs").mkdir(exist_ok=True)
        write_text(
            "logs/configuration.json", json.dumps(self.settings, indent=1, ensure_ascii=False)
        )

    def succeed(self) -> None:
        from vortex_spectra.display.report import study_notices

        _say(*study_notices(self._as_typed / RESULTS, self.settings["studies"]))

    def fail(self) -> None:
        if self.has_run_before:
            _say(folder.OLD_RESULTS)


def job_versions(root: Path, conda: bool, plots: bool) -> Any:
    """Under conda a job runs on the pins of the environment file, and not on this process's."""
    if conda:
        return [versions()["vortex-spectra"], content_hash(root / "envs" / "environment.yaml")]
    return versions(*NUMERICS, *["matplotlib"] * plots)


def _say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
