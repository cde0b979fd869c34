"""The stage that finds a batch of a study's levels with the Pruefer solver.

That solver integrates the phase angle of the radial solution from both ends, and adjusts the energy
until the two meet. It has a module to itself so that an edit of another solver reruns none of its
jobs.
"""

from collections.abc import Iterable

import pandas as pd

from vortex_spectra.solvers.pruefer.scan import SOLVER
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
