"""One batch of levels from the decoupled second-order equations."""

import pandas as pd

from vortex_spectra.dirac.levels import run_solver
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.dirac.second_order.solver import solve
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.stages.batch import Columns, solve_batch


def compute(backgrounds: pd.DataFrame, study: Section, batch: list[int]) -> pd.DataFrame:
    def columns(problem: RadialProblem) -> Columns:
        levels = run_solver(problem, study["levels"], study["tol"], "second_order", solve)
        return {"energy": problem.sign * levels.energy, "error": levels.error}

    return solve_batch(backgrounds, study, batch, columns)
