"""One batch of Pruefer levels, with the cone's levels and the background's error."""

import pandas as pd

from vortex_spectra.dirac.exact import level_columns
from vortex_spectra.dirac.inherited import inherited_error
from vortex_spectra.dirac.levels import run_solver
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.dirac.pruefer.solver import solve
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.stages.batch import Columns, solve_batch


def compute(backgrounds: pd.DataFrame, study: Section, batch: list[int]) -> pd.DataFrame:
    def columns(problem: RadialProblem) -> Columns:
        levels = run_solver(problem, study["levels"], study["tol"], "pruefer", solve)
        inherited = inherited_error(problem, levels, study["tol"])
        return level_columns(problem, *levels) | {"inherited_error": inherited}

    return solve_batch(backgrounds, study, batch, columns)
