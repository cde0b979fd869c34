# The validated configuration, and the helpers that the rules share.
#
# A study is a named scan in the configuration. A case is one combination of its parameters, and a
# batch is the cases that one job solves. `paper` and `beyond` are the catalogues of the reproduced
# paper's tables and figures, and of the questions beyond it. These helpers are used throughout:
#
# - `plan` knows each study's batches and files. plan.part("background", "tol") gives a job just
#   those keys of its study, so that a change to any other key does not rerun it. CASES are all the
#   keys that say which levels are meant.
# - needs.memory and needs.minutes are what the job asks of a cluster.
# - needs.group lets a cluster run all the jobs of a small study as one. The group "summary" does
#   the same for all that follows the studies. Locally a group does nothing.
# - code("x.py") reruns the job when that script changes, or any library code that it imports.

import re
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]
if not (ROOT / "scripts").is_dir():
    sys.exit("vortex-spectra cannot run from a URL. Clone it, and give the path of its Snakefile.")
# A checkout runs its own code, whatever else is installed. A wheel has no such folder.
sys.path.insert(0, str(ROOT / "src"))

try:
    from vortex_spectra.beyond import catalogue as beyond
    from vortex_spectra.reports.catalogue import files_of
    from vortex_spectra.paper import catalogue as paper
    from vortex_spectra.pipeline.fingerprint import Code
    from vortex_spectra.pipeline.plan import CASES, Plan, study_file
    from vortex_spectra.pipeline.plan import metric_files, printed_files, usable_as_inputs
    from vortex_spectra.pipeline.resources import Needs
    from vortex_spectra.pipeline.run import Run, validated_config
    from vortex_spectra.io.provenance import commit
except ModuleNotFoundError as error:
    # The jobs may have a conda environment, but the planning runs in Snakemake's own.
    remedy = f'Install these beside Snakemake: pip install -r "{ROOT}/envs/requirements.txt"'
    if error.name == "fcntl":
        remedy = "On Windows, run the workflow inside WSL."
    sys.exit(f"The workflow needs the module {error.name}. {remedy}")

# config/config.yaml, under the user's files and values, or under a module's own `config`.
config = validated_config(workflow, ROOT / "config" / "config.yaml")
# The batches of each study, and what a job on one of them asks of a cluster.
plan = Plan(config)
needs = Needs(plan)

BUILT_IN_STUDIES = [*paper.STUDIES, *beyond.STUDIES] if config["paper"] else []
OWN_STUDIES = [name for name in config["studies"] if name not in BUILT_IN_STUDIES]


def code(script, **options):
    """Return a parameter that changes with a script, and with the library code that it imports.

    It also marks the rule as ours, so that its jobs are checked against their receipts, the hashes
    of what they last ran on. See `Code` for the options.
    """
    return Code(ROOT / "scripts" / script, **options)


def tables_of_metrics(wildcards):
    """Return the files that a study's backgrounds read."""
    background = config["studies"][wildcards.study]["background"]
    return as_inputs(metric_files(background))


def printed_tables(wildcards):
    """Return the tables of printed values that a study's claims name."""
    return as_inputs(printed_files(config["studies"][wildcards.study]))


def as_inputs(paths):
    """Return a user's files as inputs that stay on this disk, whatever the default storage is."""
    return [local(path) for path in usable_as_inputs(paths, workflow.rules)]


def results_of(study):
    """Return the final files of a study. Only a user's own study gets figures and LaTeX."""
    return plan.results(study, is_presented=study in OWN_STUDIES)


def caption(product):
    """Return a parameter with a figure's caption, escaped for reStructuredText."""
    text = product.full_caption(config["studies"])
    return lambda wildcards: re.sub(r"([\\|*`_])", r"\\\1", text)


def about_the_run(wildcards):
    """Return a parameter with what a page says about its run."""
    return {"configuration": config, "own_studies": OWN_STUDIES}


def current_commit(wildcards):
    """Return a parameter by which a new commit rewrites the pages, which record it."""
    return commit()


def any_of(names):
    """Return a regular expression for these names. If there are none, it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"


def in_report(product):
    """Place a table or a figure in the report that `snakemake --report` writes."""
    return dict(
        caption="../report/product.rst", category=product.section, labels={"title": product.title}
    )


def question_of(wildcards):
    """Return the catalogue's entry for a job of `search` or of `beyond_figure`."""
    if search := wildcards.get("search"):
        return beyond.BY_SEARCH[search]
    return beyond.BY_NAME[wildcards.question]


def question_files(levels=(), backgrounds=(), searches=()):
    """Return the files of these studies and searches, under the keys that `Inputs` reads."""
    return {
        **{f"levels_{name}": study_file(name) for name in levels},
        **{f"backgrounds_{name}": plan.batch_files(name, "background") for name in backgrounds},
        **{f"search_{name}": f"results/searches/{name}.parquet" for name in searches},
    }


def search_inputs(wildcards):
    """Return the levels and the backgrounds of the studies of a search's question."""
    studies = question_of(wildcards).studies
    return question_files(levels=studies, backgrounds=studies)


def figure_inputs(wildcards):
    """Return the levels of a question's studies, and the tables of its searches."""
    question = question_of(wildcards)
    return question_files(levels=question.all_studies, searches=question.searches)


# The final files of every study.
STUDY_RESULTS = [path for name in config["studies"] for path in results_of(name)]

# Regular expressions for the wildcards. Each rule states its own constraints, since global ones
# would bind a user's rules too. Only a study of bound levels on a background has Galerkin's solver,
# and only one of a typed equation has the solver "elements".
ANY_STUDY = any_of(config["studies"])
LEVEL_STUDY = any_of(plan.with_method("galerkin"))
EQUATION_STUDY = any_of(plan.with_method("elements"))
SCATTERING_STUDY = any_of(plan.with_table("phases"))
STUDY_WITH_BACKGROUND = any_of(name for name, x in config["studies"].items() if "background" in x)
STUDY_WITH_CLAIMS = any_of(name for name, x in config["studies"].items() if x.get("claims"))
NUMBER = r"\d+"
