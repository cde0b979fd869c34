"""The wave function of every level of a study."""

import pandas as pd

from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.tabulated import state_columns
from vortex_spectra.solvers.system import Levels
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import particles


def compute(backgrounds: pd.DataFrame, levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the rows of each state, with its `case` and the parameters that vary."""
    by_case, frames = levels.groupby("case"), []
    for case, particle in particles(backgrounds, study, levels["case"].unique()):
        rows = by_case.get_group(case)
        n, energy, error = (rows[name].to_numpy() for name in ("n", "energy", "error"))
        solution = Solution(
            particle, Levels(n, particle.sign * energy, error), study["levels"], study["tol"]
        )
        labels = {name: rows[name].iloc[0] for name in ("case", *cases.varied(study))}
        frames.append(pd.DataFrame(labels | state_columns(solution)))
    return pd.concat(frames, ignore_index=True)
