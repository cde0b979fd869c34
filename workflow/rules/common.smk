# The validated configuration and the plan of the run.

import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
if (ROOT / "src").is_dir():
    # A checkout runs its own code, whatever else is installed.
    sys.path.insert(0, str(ROOT / "src"))

from vortex_spectra.paper import catalogue
from vortex_spectra.pipeline import products
from vortex_spectra.pipeline.fingerprint import PACKAGE
from vortex_spectra.pipeline.hooks import Run
from vortex_spectra.pipeline.plan import study_file
from vortex_spectra.pipeline.resources import Requests
from vortex_spectra.storage.provenance import commit
from vortex_spectra.studies.cases import tables

RUN = Run(workflow, ROOT)
SETTINGS, PLAN, REQUESTS = RUN.settings, RUN.plan, Requests(RUN.plan)
BUILT_IN = (*catalogue.PAPER_STUDIES, *catalogue.BEYOND_STUDIES) if SETTINGS["paper"] else ()
OWN_STUDIES = [name for name in PLAN.studies if name not in BUILT_IN]


wildcard_constraints:
    study="[^/]+",
    batch=r"\d+",
    table="levels|phases|cross_section",
