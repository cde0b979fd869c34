"""What the Snakefile does before, at the start of and after a run."""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.pipeline import folder
from vortex_spectra.pipeline.job import PLANNED
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.pipeline.workarounds.configuration import raw_layers
from vortex_spectra.pipeline.workarounds.interpreter import prepare_script_interpreter
from vortex_spectra.pipeline.workarounds.profiles import anchor_commands
from vortex_spectra.pipeline.workarounds.records import rerun_unrecorded_jobs
from vortex_spectra.pipeline.workarounds.signals import stop_promptly
from vortex_spectra.storage.files import write_text
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.product import Section


def validated_config(workflow: Any, defaults: Path) -> Section:
    """Return the whole configuration, or exit with what is wrong with it."""
    is_module = not workflow.modifier.is_main_snakefile()
    try:
        return load_settings(defaults, *([workflow.config] if is_module else raw_layers(workflow)))
    except InputError as error:
        _say(str(error))
        sys.exit(2)


class Run:
    """Reading the Snakefile writes nothing. Only `start` does, once Snakemake holds the lock.

    Snakemake calls none of a module's handlers, so no result may rest on the three methods.
    """

    def __init__(self, workflow: Any, config: Section, plan: Plan, report: str) -> None:
        """`report` is the path of that page, which shows where a module's prefix has put it."""
        self.workflow, self.config, self.plan = workflow, config, plan
        results = Path(report).parent
        #: The folder of results, by a path that opens from where Snakemake was called.
        self.results = results.absolute() if workflow.overwrite_workdir else results
        self.has_run_before = (results / "studies").is_dir()
        prepare_script_interpreter(workflow.non_local_exec and not workflow.remote_exec)
        if workflow.is_main_process:
            os.environ[PLANNED] = str(time.time_ns())
            rerun_unrecorded_jobs()
            is_module = not workflow.modifier.is_main_snakefile()
            spare = folder.spare_batches(self.results, plan) if is_module else []
            _say(*folder.left_behind(self.results, plan, spare))

    def start(self) -> None:
        stop_promptly(jobs_are_children=self.workflow.local_exec)
        anchor_commands(self.workflow)
        folder.announce_run(Path())
        for path in folder.spare_batches(self.results, self.plan):
            path.unlink()
        Path("logs").mkdir(exist_ok=True)
        write_text("logs/configuration.json", json.dumps(self.config, indent=1, ensure_ascii=False))

    def succeed(self) -> None:
        # The report's libraries are slow to load, and a run with nothing to do needs none.
        from vortex_spectra.display.report import study_notices

        _say(*study_notices(self.results, self.config["studies"]))

    def fail(self) -> None:
        if self.has_run_before:
            _say(folder.OLD_RESULTS)


def _say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
