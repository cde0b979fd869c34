"""The stage that measures a study's observables, such as radii and entropies, in each state."""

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
    """Return a row for each level, with each observable that the study names and its error.

    Where an observable is NaN, the column `undefined` says why.

    Args:
        backgrounds: The study's solved metrics, from the stage `background`.
        comparison: The levels on which the solvers agree, from the stage `cross_validation`.
        study: The validated configuration.
        progress: Wraps the case numbers, to show the progress through them.
    """

    def measure(_: Key, solution: Solution) -> Columns:
        measured, undefined = observe(solution, study["observables"])
        return measured | {"undefined": " ".join(undefined)}

    table = each_solution(backgrounds, comparison, study, progress, measure)
    # If there is no level, `gather` adds these empty columns, which only a solver's table needs.
    return table.drop(columns=["energy", "error"], errors="ignore")
