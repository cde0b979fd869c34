"""The commands that drive the workflow: `reproduce` and `run`."""

import re
import sys
from argparse import Namespace

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.errors import InputError
from vortex_spectra.io.provenance import workflow_folder
from vortex_spectra.pipeline.folder import left_behind
from vortex_spectra.pipeline.launch import launch
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.studies import product
from vortex_spectra.studies.config.load import Layer, load_settings
from vortex_spectra.studies.product import Section


def reproduce(args: Namespace) -> int:
    """Run the whole workflow, with the paper's studies."""
    return _execute(args)


def run(args: Namespace) -> int:
    """Run the studies in a user's file, and nothing of the paper."""
    return _execute(args, args.study, {"paper": False})


def _execute(args: Namespace, *layers: Layer) -> int:
    if not re.fullmatch(r"all|[1-9][0-9]{0,5}", args.cores):
        raise InputError(f"--cores must be a positive whole number or all, not {args.cores!r}.")
    settings = load_settings(workflow_folder() / "config" / "config.yaml", *layers, *args.config)
    _require_readable_files(settings)
    status = launch(settings, args.directory.resolve(), args.cores, args.resume)
    if status:
        return status
    from vortex_spectra.reports.summary import notices, read_results, summary

    results = args.directory / "results"
    tables = read_results(results, settings)
    for line in notices(settings, tables, results) + left_behind(results, Plan(settings)):
        print(line, file=sys.stderr)
    if verdicts := summary(settings, tables):
        print(verdicts)
    if settings["paper"]:
        verdict = (results / "verdict.txt").read_text(encoding="utf-8")
        print(verdict.replace("results/", f"{results}/"), end="")
    else:
        print(f"Each study's results are in {results / 'studies'}. Open {results / 'report.html'}.")
    return 0


def _require_readable_files(settings: Section) -> None:
    """A faulty table is bad input, to be refused before any job starts."""
    for study in settings["studies"].values():
        for section in product.sections(study.get("background", {})):
            kind = KINDS[section["kind"]]
            for chosen in product.combinations(section) if kind.files else ():
                kind.build(**{name: chosen[name] for name in kind.parameters if name in chosen})
