"""Add the error that the levels inherit from their background."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.dirac.levels import quick_inherited_error, run_solver
from vortex_spectra.dirac.problem import Levels, RadialProblem
from vortex_spectra.dirac.pruefer.wave import wave_functions
from vortex_spectra.dirac.window import Window
from vortex_spectra.errors import ConvergenceError


def inherited_error(problem: RadialProblem, levels: Levels, tol: float) -> Array:
    """Return the background's share of each level's absolute error.

    Raises:
        ConvergenceError: A background that we solved ourselves takes the total past tol.
    """
    if problem.background.exact:
        return np.zeros_like(levels.energy)

    def bound(problem: RadialProblem, window: Window, share: float) -> Array:
        quick = quick_inherited_error(problem, window) * levels.energy
        if (quick + levels.error <= tol * levels.energy).all():
            return quick
        waves = wave_functions(problem, window, share, np.arange(len(quick)))
        return np.array([wave._inherited_error() for wave in waves])

    error = run_solver(problem, len(levels.energy), tol, "pruefer", bound)
    total = ((error + levels.error) / levels.energy).max()
    if total > tol and not problem.background.user_data:
        raise ConvergenceError(
            f"The background's own error limits the levels to {total:.1e}, past tol = {tol:g}, "
            f"for {problem}. Use a larger tol."
        )
    return error
