"""Make a particle's `Solution`: from levels that are known, by a given solver, or by the default.

The default solver serves checks and searches inside the package. A workflow job that called
`spectrum` instead would depend on all three solvers, and rerun after an edit of any.
"""

from typing import Any

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.solve import Solved, find_levels
from vortex_spectra.levels.spinning import SpinningSolution
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.interface import Solver
from vortex_spectra.solvers.pruefer.scan import SOLVER

#: The default tolerance of the public calls.
TOL = 1e-10


def make_solution(particle: Particle, solved: Solved, count: int | None, tol: float) -> Solution:
    """Return the `Solution` for levels that were solved with this `count` and `tol`."""
    solution_class = SpinningSolution if particle.needs_trial_energy else Solution
    return solution_class(particle, solved.levels, count, tol, solved.window, solved.spins)


def solution_by(solver: Solver, particle: Particle, count: int | None, tol: float) -> Solution:
    """Solve for a particle's lowest `count` levels, or for None all below the continuum."""
    return make_solution(particle, find_levels(particle, count, tol, solver), count, tol)


def default_solution(particle: Particle, count: int) -> Solution:
    """Return a particle's lowest `count` levels, by the default solver and tolerance."""
    return solution_by(SOLVER, particle, count, TOL)


def oscillator_solution(background: Background, count: int, **parameters: Any) -> Solution:
    """Return the `default_solution` of the oscillator with these arguments of `spectrum`."""
    return default_solution(Oscillator.make(background, **parameters), count)


def oscillator_levels(background: Background, count: int, **parameters: Any) -> dict[str, Array]:
    """Return `n`, `energy`, `cone_energy`, `shift` and their errors, for the oscillator."""
    described = oscillator_solution(background, count, **parameters).describe()
    return described.columns | {"shift_error": described.shift_error}
