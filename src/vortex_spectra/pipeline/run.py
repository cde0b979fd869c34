"""What the Snakefile does before, at the start of and after a run."""

import json
import sys
from pathlib import Path
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.io.files import write_text
from vortex_spectra.pipeline import folder
from vortex_spectra.pipeline.fingerprint import code_of, forget_code
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.pipeline.workarounds import known_internals
from vortex_spectra.pipeline.workarounds.configuration import files_given, layers, replaces_defaults
from vortex_spectra.pipeline.workarounds.interpreter import prepare_script_interpreter
from vortex_spectra.pipeline.workarounds.profiles import anchor_commands
from vortex_spectra.pipeline.workarounds.signals import stop_promptly
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.product import Section


def validated_config(workflow: Any, defaults: Path) -> Section:
    """Return the whole configuration, or exit with what is wrong with it."""
    try:
        with known_internals():
            given, files = layers(workflow), files_given(workflow)
        return load_settings(defaults, *given, files=files, rules_may_make_files=True)
    except InputError as error:
        _say(str(error))
        sys.exit(2)


class Run:
    """Planning writes only into `.snakemake/`. `start` comes once Snakemake holds the lock.

    Snakemake calls none of a module's handlers, so no result may rest on the three methods.
    """

    def __init__(self, workflow: Any, config: Section, plan: Plan, report: Any) -> None:
        """The path of the `report` shows where a module's prefix or a storage puts the results."""
        self.workflow, self.config = workflow, config
        forget_code()
        with known_internals():
            from vortex_spectra.pipeline.workarounds.staleness import install_receipt_checks

            results = Path(report.storage_object.query if report.is_storage else report).parent
            #: The folder of results, by a path that opens from where Snakemake was called.
            self.results = results.absolute() if workflow.overwrite_workdir else results
            self.has_run_before = (results / "studies").is_dir()
            prepare_script_interpreter(workflow.non_local_exec and not workflow.remote_exec)
            install_receipt_checks()
            if workflow.is_main_process:
                _say(*folder.left_behind(self.results, plan))

    def start(self) -> None:
        with known_internals():
            if self.workflow.non_local_exec and replaces_defaults(self.workflow):
                sys.exit("--replace-workflow-config reaches no node. Write paper: false instead.")
            ours = filter(None, map(code_of, self.workflow.rules))
            stop_promptly(code.script for code in ours if self.workflow.local_exec)
            anchor_commands(self.workflow)
        folder.announce_run(Path())
        Path("logs").mkdir(exist_ok=True)
        write_text("logs/configuration.json", json.dumps(self.config, indent=1, ensure_ascii=False))

    def succeed(self) -> None:
        # The report's libraries are slow to load, and a run with nothing to do needs none.
        from vortex_spectra.studies.notices import study_notices

        for name, study in self.config["studies"].items():
            try:
                _say(*study_notices(self.results, {name: study}))
            except InputError as damage:
                # The run has not asked for this file, or it would have been rebuilt.
                _say(str(damage))

    def fail(self) -> None:
        if self.has_run_before:
            _say(folder.OLD_RESULTS)


def _say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
