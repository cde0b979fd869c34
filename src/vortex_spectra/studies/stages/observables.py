"""The observables of every level of a study."""

import pandas as pd

from vortex_spectra.levels.solution import Solution
from vortex_spectra.observables.measure import observe
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import Results
from vortex_spectra.studies.stages.confirmed import Progress, each_solution


def compute(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    study: Section,
    progress: Progress = iter,
) -> pd.DataFrame:
    """Return a row for each level. `undefined` says why a value of its case is NaN."""

    def columns(solution: Solution) -> Results:
        measured, undefined = observe(solution, study["observables"])
        return measured | {"undefined": " ".join(undefined)}

    table = each_solution(backgrounds, comparison, study, progress, columns)
    # A batch without a level has the empty columns of a solver's table.
    return table.drop(columns=["energy", "error"], errors="ignore")


def in_batch(comparison: pd.DataFrame, study: Section, batch: range) -> pd.DataFrame:
    """Return the confirmed levels of one batch of cases."""
    numbers = comparison["case"]
    if cases.has_every_j(study):
        numbers = numbers // cases.J_PLACES
    return comparison[numbers.between(batch.start, batch.stop, inclusive="left")]
