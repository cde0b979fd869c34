"""The stage that finds a batch of a study's levels with the second-order solver.

That solver integrates the second-order equation of one spinor component from both ends, and finds
the energies at which the two solutions match. It has a module to itself so that an edit of another
solver reruns none of its jobs.
"""

from collections.abc import Iterable

import pandas as pd

from vortex_spectra.solvers.second_order.solver import SOLVER
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import shoot


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return a row with `case`, `n`, `energy` and `error` for each level, or one with a `failure`.

    Args:
        backgrounds: The study's solved metrics, from the stage `background`.
        study: Its validated configuration.
        batch: The numbers of the cases, which are the combinations of its parameters' values.
    """
    return shoot(backgrounds, study, batch, SOLVER)
