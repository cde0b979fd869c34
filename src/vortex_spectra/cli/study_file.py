"""The commands `reproduce` and `run`, which pass the studies of a YAML file to the workflow.

The command `judge` reads its file and prints its outcome in the same way. The settings are the
validated configuration. Each layer is a file, a mapping or a text KEY=VALUE laid over the defaults.
"""

import sys
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.errors import InputError
from vortex_spectra.io.provenance import workflow_folder
from vortex_spectra.studies import product
from vortex_spectra.studies.config.load import Layer, load_settings
from vortex_spectra.studies.product import Section


def reproduce(args: Namespace) -> int:
    """Run the whole workflow, with the paper's studies."""
    return _run_workflow(args)


def run(args: Namespace) -> int:
    """Run the studies in a user's file, and nothing of the paper."""
    return _run_workflow(args, args.study, {"paper": False})


def _run_workflow(args: Namespace, *layers: Layer) -> int:
    """Run the workflow on these layers and on --config. Return the exit status."""
    if sys.platform == "win32" or not find_spec("fcntl"):
        raise InputError(f"{args.command} needs Linux or macOS. On Windows, run it inside WSL.")
    # These need fcntl, and `judge` must work without it.
    from vortex_spectra.pipeline.folder import left_behind
    from vortex_spectra.pipeline.launch import launch
    from vortex_spectra.pipeline.plan import Plan

    settings = read_settings(*layers, *args.config)
    status = launch(settings, args.directory.resolve(), args.cores, args.resume)
    if status:
        return status
    # These are slow to load, and a run that fails needs none.
    from vortex_spectra.reports.summary import notices, read_results, summary

    folder = args.directory / "results"
    results = read_results(folder, settings)
    warnings = notices(settings, results, folder) + left_behind(folder, Plan(settings))
    print_outcome(settings, folder, warnings, summary(settings, results))
    return 0


def read_settings(*layers: Layer) -> Section:
    """Return the validated configuration. A faulty metric table is refused here, as bad input."""
    settings = load_settings(workflow_folder() / "config" / "config.yaml", *layers)
    for study in settings["studies"].values():
        for section in product.sections(study.get("background", {})):
            kind = KINDS[section["kind"]]
            if not kind.files:
                continue
            for chosen in product.combinations(section):
                kind.build(**{name: chosen[name] for name in kind.parameters if name in chosen})
    return settings


def print_outcome(settings: Section, folder: Path, warnings: list[str], verdicts: str) -> None:
    """Print the warnings and the verdicts, and say where in `folder` the results are."""
    for line in warnings:
        print(line, file=sys.stderr)
    if verdicts:
        print(verdicts)
    if settings["paper"]:
        verdict = (folder / "verdict.txt").read_text(encoding="utf-8")
        print(verdict.replace("results/", f"{folder}/"), end="")
    else:
        print(f"Each study's results are in {folder / 'studies'}. Open {folder / 'report.html'}.")
