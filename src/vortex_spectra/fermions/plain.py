"""Levels and states by the default solver alone, for checks and searches inside the package.

A workflow job that called `spectrum` would depend on all three solvers, and rerun with each.
"""

from typing import Any

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.oscillator import Oscillator
from vortex_spectra.fermions.solution import Solution
from vortex_spectra.fermions.solve import find_levels
from vortex_spectra.solvers.pruefer.solver import solve

TOL = 1e-10


def oscillator_solution(background: Background, count: int, **parameters: Any) -> Solution:
    return default_solution(Oscillator.make(background, **parameters), count)


def default_solution(fermion: Fermion, count: int) -> Solution:
    levels, window = find_levels(fermion, count, TOL, "pruefer", solve)
    return Solution(fermion, levels, count, TOL, window)


def oscillator_levels(background: Background, count: int, **parameters: Any) -> dict[str, Array]:
    """Return the columns of `spectrum`, and `shift_error`."""
    described = oscillator_solution(background, count, **parameters).describe()
    return described.columns | {"shift_error": described.shift_error}
