"""The observables of every confirmed level of a study."""

import pandas as pd

from vortex_spectra.levels.solution import Solution
from vortex_spectra.observables.measure import observe
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.rows import Columns, Key
from vortex_spectra.studies.stages.solutions import Progress, each_solution


def compute(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    study: Section,
    progress: Progress = iter,
) -> pd.DataFrame:
    """Return a row for each level. `undefined` says why a value of its case is NaN."""

    def measure(_: Key, solution: Solution) -> Columns:
        measured, undefined = observe(solution, study["observables"])
        return measured | {"undefined": " ".join(undefined)}

    table = each_solution(backgrounds, comparison, study, progress, measure)
    # A batch without a level has the empty columns of a solver's table.
    return table.drop(columns=["energy", "error"], errors="ignore")
