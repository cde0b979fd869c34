"""One batch of levels from the Pruefer phase."""

from collections.abc import Iterable

import pandas as pd

from vortex_spectra.levels.spinning import scanned_levels
from vortex_spectra.solvers.pruefer.solver import solve
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import shoot


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return the levels of a batch of cases, by Pruefer shooting."""
    return shoot(backgrounds, study, batch, "pruefer", solve, scanned_levels)
