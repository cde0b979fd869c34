"""The spectrum of the ideal cone, in closed form."""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.dirac.problem import RadialProblem


def cone_energies(problem: RadialProblem, count: int) -> Array:
    """Return the lowest |E| on the cone that has the background's a and b.

    E²/a² = M² + 2Mω (2n + |λ| - sλ), with λ = j/b - s/2. For sj > 0 the root
    E = -aM is not normalisable, so the negative branch starts one step later.
    """
    first = problem.cone_power + 0.5 if problem.sj < 0 else 1 - problem.has_threshold_state
    squares = problem.mass**2 + 4 * problem.confinement * (first + np.arange(count))
    return np.asarray(problem.background.a * np.sqrt(squares))


def level_columns(problem: RadialProblem, levels: Array, error: Array) -> dict[str, Array]:
    """Set the lowest positive levels of a problem beside the cone's, with their true sign."""
    cone = cone_energies(problem, len(levels))
    return {
        "n": np.arange(len(levels)),
        "energy": problem.sign * levels,
        "energy_normalized": problem.sign * levels / problem.background.a,
        "cone_energy": problem.sign * cone,
        "shift": (cone - levels) / cone,
        "error": error,
    }


def shift_error(levels: pd.DataFrame) -> pd.Series:
    """Return the absolute error of each shift."""
    return levels["error"] / levels["cone_energy"].abs()
