"""What the Snakefile does before, at the start of and after a run."""

import json
import sys
from pathlib import Path
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.pipeline import edits, folder
from vortex_spectra.pipeline.fingerprint import code_of, forget_code
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.pipeline.workarounds import known_internals
from vortex_spectra.pipeline.workarounds.configuration import raw_layers
from vortex_spectra.pipeline.workarounds.interpreter import prepare_script_interpreter
from vortex_spectra.pipeline.workarounds.profiles import anchor_commands
from vortex_spectra.pipeline.workarounds.signals import stop_promptly
from vortex_spectra.pipeline.workarounds.submissions import remove_old_benchmarks
from vortex_spectra.storage.files import write_text
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.product import Section


def validated_config(workflow: Any, defaults: Path) -> Section:
    """Return the whole configuration, or exit with what is wrong with it."""
    with known_internals():
        is_module = not workflow.modifier.is_main_snakefile()
        layers = [workflow.config] if is_module else raw_layers(workflow)
    try:
        return load_settings(defaults, *layers, rules_may_make_files=True)
    except InputError as error:
        _say(str(error))
        sys.exit(2)


class Run:
    """Reading the Snakefile writes nothing. Only `start` does, once Snakemake holds the lock.

    Snakemake calls none of a module's handlers, so no result may rest on the three methods.
    """

    def __init__(self, workflow: Any, config: Section, plan: Plan, root: Path, report: str) -> None:
        """`root` holds the Snakefile. The path of the `report` shows a module's prefix."""
        self.workflow, self.config = workflow, config
        results = Path(report).parent
        self.has_run_before = (results / "studies").is_dir()
        forget_code()
        with known_internals():
            from vortex_spectra.pipeline.workarounds.records import rerun_doubtful_jobs

            #: The folder of results, by a path that opens from where Snakemake was called.
            self.results = results.absolute() if workflow.overwrite_workdir else results
            prepare_script_interpreter(workflow.non_local_exec and not workflow.remote_exec)
            is_main_process = workflow.is_main_process
            rerun_doubtful_jobs()
        if is_main_process:
            edits.note_planning(config)
            _say(*folder.left_behind(self.results, plan))
        else:
            edits.note_edits_on_a_node(config, [root / "Snakefile", *root.glob("workflow/*/*.smk")])

    def start(self) -> None:
        with known_internals():
            ours = filter(None, map(code_of, self.workflow.rules))
            stop_promptly(code.script for code in ours if self.workflow.local_exec)
            anchor_commands(self.workflow)
            if self.workflow.non_local_exec:
                remove_old_benchmarks(self.workflow)
        folder.announce_run(Path())
        Path("logs").mkdir(exist_ok=True)
        write_text("logs/configuration.json", json.dumps(self.config, indent=1, ensure_ascii=False))

    def succeed(self) -> None:
        # The report's libraries are slow to load, and a run with nothing to do needs none.
        from vortex_spectra.display.report import study_notices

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
