"""One batch of levels from the second-order equation."""

from collections.abc import Iterable

import pandas as pd

from vortex_spectra.solvers.second_order.solver import solve
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import shoot


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return the levels of a batch of cases, by second-order matching."""
    return shoot(backgrounds, study, batch, "second_order", solve)
