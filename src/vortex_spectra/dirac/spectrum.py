"""The public calls: the levels of a background, and the wave function of one level."""

import warnings
from functools import cache, partial

import numpy as np
import pandas as pd

from vortex_spectra import checks
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.dirac.exact import level_columns
from vortex_spectra.dirac.inherited import inherited_error
from vortex_spectra.dirac.levels import METHODS, find_levels, run_solver
from vortex_spectra.dirac.problem import radial_problem
from vortex_spectra.dirac.pruefer.wave import WaveFunction, wave_functions
from vortex_spectra.errors import AccuracyWarning
from vortex_spectra.limits import MAX_LEVELS


def spectrum(
    background: Background,
    *,
    omega: float,
    mass: float = 1.0,
    j: float = 0.5,
    s: int = 1,
    levels: int = 3,
    branch: str = "positive",
    method: str = "pruefer",
    tol: float = 1e-10,
) -> pd.DataFrame:
    """Return the bound states of the Dirac oscillator on a background.

    Args:
        background: The metric, from `vortex`, `cone`, `read_metric` or the like.
        omega: The frequency ω. The oscillator length is 1/√(Mω).
        mass: The mass M.
        j: The total angular momentum, half an odd integer.
        s: The spin label, +1 or -1. The levels depend on the product sj only.
        levels: How many levels, counted from the gap.
        branch: "positive" or "negative".
        method: "pruefer", "galerkin" or "second_order".
        tol: The relative error to meet.

    Returns:
        A row for each level: `n`, `energy`, `energy_normalized` (E/a), `cone_energy`
        (E on the cone with the same a and b), `shift` (1 - E/cone_energy) and `error`
        (a bound on the absolute error of `energy`, the background's share included).

    Raises:
        InputError: An argument is bad.
        ConvergenceError: The tolerance was missed.

    Warns:
        AccuracyWarning: The user's own metric data is less accurate than `tol`.
    """
    problem = radial_problem(background, mass, omega, j, s, branch)
    count, tol = checks.whole("levels", levels, 1, MAX_LEVELS), checks.tolerance(tol)
    found = find_levels(problem, count, tol, checks.one_of("method", method, METHODS))
    error = found.error + inherited_error(problem, found, tol)
    if (worst := (error / found.energy).max()) > tol:
        warnings.warn(
            f"The metric data limits the levels to a relative error of {worst:.1e}, which is "
            f"more than tol = {tol:g}. The error column includes it.",
            AccuracyWarning,
            stacklevel=2,
        )
    columns = level_columns(problem, found.energy, error)
    frame = pd.DataFrame(dict(enumerate(columns.values())), copy=False)
    frame.columns = _labels(*columns).view()
    return frame


@cache
def _labels(*names: str) -> pd.Index:
    """Build the column labels once, as that takes pandas a tenth of the time of a solve."""
    return pd.Index(names)


def wavefunction(
    background: Background,
    *,
    omega: float,
    mass: float = 1.0,
    j: float = 0.5,
    s: int = 1,
    n: int = 0,
    branch: str = "positive",
) -> WaveFunction:
    """Return the normalised state of level n. The other arguments are those of `spectrum`."""
    problem = radial_problem(background, mass, omega, j, s, branch)
    n = checks.whole("n", n, 0, MAX_LEVELS - 1)
    return run_solver(problem, n + 1, 1e-11, "pruefer", partial(wave_functions, n=np.array([n])))[0]
