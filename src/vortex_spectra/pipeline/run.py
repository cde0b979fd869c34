"""The Python side of the Snakefile: validate the configuration, and set up and end a run.

`workflow` is Snakemake's own object for the workflow. Our Snakefile may be the main one, or be
imported into a user's as a Snakemake `module`. The functions from `workarounds/` use Snakemake's
internals, so they run inside `known_internals`, which turns a mismatch of versions into a message.
"""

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
from vortex_spectra.pipeline.workarounds.configuration import (
    config_files,
    layers,
    replaces_defaults,
)
from vortex_spectra.pipeline.workarounds.interpreter import prepare_script_interpreter
from vortex_spectra.pipeline.workarounds.profiles import anchor_commands
from vortex_spectra.pipeline.workarounds.signals import stop_promptly
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.product import Section


def validated_config(workflow: Any, defaults: Path) -> Section:
    """Return the user's configuration merged over the `defaults`, or exit with what is wrong."""
    try:
        with known_internals():
            overlays, files = layers(workflow), config_files(workflow)
        return load_settings(defaults, *overlays, files=files, rules_may_make_files=True)
    except InputError as error:
        _warn(str(error))
        sys.exit(2)


class Run:
    """The set-up of one run, and its handlers `onstart`, `onsuccess` and `onerror`.

    It is created as the Snakefile is read, before Snakemake holds the folder's lock, and so writes
    nothing then. By default Snakemake calls no handler of a module, so no result may rest on one.

    Args:
        workflow: Snakemake's `workflow` object.
        config: The validated configuration.
        plan: The batches and files of each study.
        report: The output report.html. Its path shows where a module's prefix or a storage
            provider puts the results.
    """

    def __init__(self, workflow: Any, config: Section, plan: Plan, report: Any) -> None:
        self.workflow, self.config = workflow, config
        forget_code()  # Clears the cached hashes of source files.
        with known_internals():
            # This import is here since it too fails on a Snakemake with other internals.
            from vortex_spectra.pipeline.workarounds.staleness import install_receipt_checks

            results = Path(report.storage_object.query if report.is_storage else report).parent
            #: The folder of results, by a path that opens from where Snakemake was called.
            self.results = results.absolute() if workflow.overwrite_workdir else results
            self.has_run_before = (results / "studies").is_dir()
            # On a cluster's node the executor is not local either, but nothing is submitted.
            submits_jobs = workflow.non_local_exec and not workflow.remote_exec
            prepare_script_interpreter(submits_jobs)
            # Rerun a job whose recorded hashes of code, parameters or files are out of date.
            install_receipt_checks()
            if workflow.is_main_process:
                _warn(*folder.left_behind(self.results, plan))

    def start(self) -> None:
        """Prepare for the jobs, mark the folder as in use, and log the configuration."""
        with known_internals():
            if self.workflow.non_local_exec and replaces_defaults(self.workflow):
                sys.exit("--replace-workflow-config reaches no node. Write paper: false instead.")
            scripts = [code.script for rule in self.workflow.rules if (code := code_of(rule))]
            # Let SIGTERM and Ctrl-C end local jobs, and make a profile's script paths absolute.
            stop_promptly(scripts if self.workflow.local_exec else [])
            anchor_commands(self.workflow)
        folder.announce_run(Path())
        Path("logs").mkdir(exist_ok=True)
        write_text("logs/configuration.json", json.dumps(self.config, indent=1, ensure_ascii=False))

    def succeed(self) -> None:
        """Print each study's warnings, such as its cases without a solution."""
        # This loads pandas, which is slow, and a run with nothing to do does not get here.
        from vortex_spectra.studies.notices import study_notices

        for name, study in self.config["studies"].items():
            try:
                _warn(*study_notices(self.results, {name: study}))
            except InputError as damage:
                # The run has not asked for this file, or it would have been rebuilt.
                _warn(str(damage))

    def fail(self) -> None:
        """Warn that results of an earlier run may be out of date."""
        if self.has_run_before:
            _warn(folder.OLD_RESULTS)


def _warn(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)
