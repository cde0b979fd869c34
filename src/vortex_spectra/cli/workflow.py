"""The commands that drive the workflow: `reproduce` and `run`."""

import re
from argparse import Namespace

from vortex_spectra.cli.study_file import print_outcome, read_settings
from vortex_spectra.errors import InputError
from vortex_spectra.pipeline.folder import left_behind
from vortex_spectra.pipeline.launch import launch
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.studies.config.load import Layer


def reproduce(args: Namespace) -> int:
    """Run the whole workflow, with the paper's studies."""
    return _execute(args)


def run(args: Namespace) -> int:
    """Run the studies in a user's file, and nothing of the paper."""
    return _execute(args, args.study, {"paper": False})


def _execute(args: Namespace, *layers: Layer) -> int:
    if not re.fullmatch(r"all|[1-9][0-9]{0,5}", args.cores):
        raise InputError(f"--cores must be a positive whole number or all, not {args.cores!r}.")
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
