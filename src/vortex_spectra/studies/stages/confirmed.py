"""Run one calculation over the solutions that cross-validation has confirmed."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from vortex_spectra.levels.solution import Solution
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.solvers.system import Levels
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import Results, each_case

#: Of the solvers that answered, the first gives `energy`: the default, and Galerkin last.
PREFERRED = sorted(METHODS, key=lambda name: (name != "pruefer", name == "galerkin"))

Progress = Callable[[Iterable[int]], Iterable[int]]


def each_solution(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    study: Section,
    progress: Progress,
    compute: Callable[[Solution], Results],
) -> pd.DataFrame:
    """Run a calculation on the cross-validated levels of each case."""
    case, n = comparison["case"].to_numpy(), comparison["n"].to_numpy(int)
    energy, error = np.full((2, len(n)), np.nan)
    for name in PREFERRED:
        vacant = np.isnan(energy)
        energy[vacant] = comparison[f"energy_{name}"].to_numpy()[vacant]
        error[vacant] = comparison[f"error_{name}"].to_numpy()[vacant]

    def one(number: int, particle: Particle) -> Results:
        rows = slice(*np.searchsorted(case, [number, number + 1]))
        levels = Levels(n[rows], particle.sign * energy[rows], error[rows])
        return {"n": levels.n} | compute(Solution(particle, levels, study["levels"], study["tol"]))

    return each_case(backgrounds, study, progress(np.unique(case).tolist()), one)
