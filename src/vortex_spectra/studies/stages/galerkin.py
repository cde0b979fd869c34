"""One batch of Galerkin candidates, with the measures that the leakage filter needs."""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.dirac.galerkin.fixed import fixed_pencil
from vortex_spectra.dirac.galerkin.localisation import localisation
from vortex_spectra.dirac.galerkin.pencil import Pencil
from vortex_spectra.dirac.galerkin.solver import converge
from vortex_spectra.dirac.levels import run_solver
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.stages.batch import Columns, solve_batch

#: A fixed basis offers this many more candidates, in case the filter rejects some.
SPARE_CANDIDATES = 2
PEAK_SAMPLES = 5000


def compute(backgrounds: pd.DataFrame, study: Section, batch: list[int]) -> pd.DataFrame:
    count, basis = study["levels"], study["galerkin"]

    def adaptive(problem: RadialProblem) -> Columns:
        levels, pencil = run_solver(problem, count, study["tol"], "galerkin", converge)
        columns = {"energy": problem.sign * levels.energy, "error": levels.error}
        return columns | _diagnostics(pencil, pencil.branch(1)[:count], 1)

    def fixed(problem: RadialProblem) -> Columns:
        pencil = fixed_pencil(problem, basis["size"], basis["r_max"], basis["balanced"])
        states = pencil.branch(problem.sign)[: count + SPARE_CANDIDATES]
        columns = {"energy": pencil.energies(states), "error": np.nan}
        return columns | _diagnostics(pencil, states, PEAK_SAMPLES)

    return solve_batch(backgrounds, study, batch, fixed if basis else adaptive)


def _diagnostics(pencil: Pencil, states: Array, samples: int) -> Columns:
    return localisation(pencil, states, samples) | {
        "basis_size": sum(pencil.basis.sizes),
        "r_max": pencil.basis.r_max,
        "smallest_weight": pencil.smallest_weight,
        "hermiticity_residual": pencil.hermiticity_residual,
    }
