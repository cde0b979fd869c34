# The validated configuration, the plan of the run, and small helpers for the rules.

import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
if (ROOT / "src").is_dir():
    # A checkout runs its own code, whatever else is installed.
    sys.path.insert(0, str(ROOT / "src"))

from vortex_spectra import InputError
from vortex_spectra.paper import catalogue
from vortex_spectra.studies.config import load_settings
from vortex_spectra.studies.workflow.interpreter import prepare_script_interpreter
from vortex_spectra.studies.workflow.plan import Plan, study_file
from vortex_spectra.studies.workflow.provenance import versions
from vortex_spectra.studies.workflow.scheduler import keep_one_timer

try:
    SETTINGS = load_settings(
        ROOT / "config" / "config.yaml",
        config,
        [Path(file).parent for file in reversed(workflow.overwrite_configfiles)],
    )
except InputError as error:
    print(error, file=sys.stderr)
    sys.exit(2)

prepare_script_interpreter(submits_jobs=workflow.non_local_exec and not workflow.remote_exec)
PLAN = Plan(SETTINGS, ROOT / "scripts", write=not workflow.remote_exec)
BUILT_IN = (*catalogue.PAPER_STUDIES, *catalogue.BEYOND_STUDIES)
OWN_STUDIES = [
    name for name in SETTINGS["studies"] if not SETTINGS["paper"] or name not in BUILT_IN
]
HAS_RUN_BEFORE = Path("results/studies").is_dir()
FORMATS = {"tables": ("parquet", "csv", "tex"), "figures": ("pdf", "png")}


wildcard_constraints:
    study="[^/]+",
    batch=r"\d+",


def products(listed):
    return [
        f"results/{product.kind}/{product.name}.{suffix}"
        for product in listed
        for suffix in FORMATS[product.kind]
    ]


def paper_products(wildcards):
    return [*products(catalogue.PRODUCTS), *rules.report.output, *rules.verdict.output]


def batches(stage):
    return lambda wildcards: PLAN.batch_files(wildcards.study, stage)


def batch_backgrounds(wildcards):
    return PLAN.backgrounds_of(wildcards.study, wildcards.batch)


def study_slice(stage):
    return lambda wildcards: PLAN.slice(wildcards.study, stage, wildcards.get("batch"))


def constant(value):
    """Hand a value to a rule as it is, so that a brace in the user's text stays text."""
    return lambda wildcards: value


def retried(amount, per_level=0.0):
    """Ask for a measured amount, plus a share for each level, and for more at each retry."""

    def resource(wildcards, attempt):
        levels = PLAN.size(wildcards.study, wildcards.get("batch")) if per_level else 0
        return attempt * int(amount + per_level * levels)

    return resource


def print_notices():
    from vortex_spectra.studies.notices import study_notices

    for line in study_notices(Path(), SETTINGS["studies"]):
        print(line, file=sys.stderr)


def warn_of_old_results():
    if HAS_RUN_BEFORE:
        print(
            "The run failed. What it did not rebuild in results/ is from an earlier run and may "
            "be out of date, reports and figures included.",
            file=sys.stderr,
        )
