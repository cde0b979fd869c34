"""Levels and states by the default solver alone, for checks and searches inside the package.

A workflow job that called `spectrum` would depend on all three solvers, and rerun with each.
"""

from typing import Any

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.solve import find_levels
from vortex_spectra.levels.spinning import scanned_levels
from vortex_spectra.levels.spinning_solution import make_solution
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.pruefer.solver import solve

#: The default of the public calls.
TOL = 1e-10


def oscillator_solution(background: Background, count: int, **parameters: Any) -> Solution:
    """Return the first levels of the oscillator with these parameters."""
    return default_solution(Oscillator.make(background, **parameters), count)


def default_solution(particle: Particle, count: int) -> Solution:
    """Return a particle's first levels, by the default solver and tolerance."""
    levels, window = find_levels(particle, count, TOL, "pruefer", solve, scanned_levels)
    return make_solution(particle, levels, count, TOL, window)


def oscillator_levels(background: Background, count: int, **parameters: Any) -> dict[str, Array]:
    """Return `n`, `energy`, `cone_energy`, `shift` and their errors, for the oscillator."""
    described = oscillator_solution(background, count, **parameters).describe()
    return described.columns | {"shift_error": described.shift_error}
