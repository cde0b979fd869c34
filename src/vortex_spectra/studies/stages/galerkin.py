"""The stage that finds a batch of a study's levels with the Galerkin solver.

That solver expands a state in a finite basis, which gives a matrix eigenproblem, the pencil. A
finite basis can have spurious states at its outer edge. So the levels here are candidates, and come
with measures of where each state lives, by which the next stage, `leakage`, filters them.

By default the basis grows until the levels converge. A study may instead fix it, as the paper does,
through its key `galerkin`. `particle.sign` is +1 for the levels of positive energy, and -1 for
those of negative energy. `count` is the number of levels wanted, or None for all.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.levels.solve import find_levels, run
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.galerkin.elements import Elements
from vortex_spectra.solvers.galerkin.laguerre import fixed_pencil
from vortex_spectra.solvers.galerkin.pencil import Pencil
from vortex_spectra.solvers.galerkin.solver import SOLVER, converge, localisation
from vortex_spectra.solvers.levels import clear_of_continuum
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import solve_batch
from vortex_spectra.studies.stages.rows import Columns

#: The candidates that a fixed basis offers beyond the levels, for the filter to judge.
SPARE_CANDIDATES = 2
#: The radii among which the peak of a fixed basis's state is sought, for the supplement's table.
PEAK_SAMPLES = 5000
#: The sign of the energies that the solver finds. For negative energies, `particle.system` is the
#: mirror image of the physical system, with the energies reversed.
POSITIVE = 1
#: The result for a particle that has no bound level.
NO_LEVELS: Columns = {"n": np.empty(0, int)}


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return a row for each candidate level, or for each failure, of a batch of cases.

    Args:
        backgrounds: The study's solved metrics, from the stage `background`.
        study: Its validated configuration.
        batch: The numbers of the cases, which are the combinations of its parameters' values.
    """
    if study["galerkin"]:
        candidates = partial(_in_fixed_basis, count=study["levels"], basis=study["galerkin"])
    else:
        candidates = partial(_converged, count=study["levels"], tol=study["tol"])
    return solve_batch(backgrounds, study, batch, candidates)


def _converged(particle: Particle, count: int | None, tol: float) -> Columns:
    """Return the levels in a basis that has been enlarged until they meet the tolerance."""
    if not particle.system.gap.exists:
        return NO_LEVELS
    if particle.needs_trial_energy:
        return _on_spinning_string(particle, count, tol)
    (levels, pencil), _window = run(particle, count, tol, "galerkin", converge)
    n, energy, error = clear_of_continuum(particle.system, levels)
    measures = _measures(particle, pencil, pencil.branch(POSITIVE)[n])
    return {"n": n, "energy": particle.sign * energy, "error": error} | measures


def _on_spinning_string(particle: Particle, count: int | None, tol: float) -> Columns:
    """Return the levels on a spinning string, whose equation itself depends on the energy.

    No single pencil then holds all the levels. Each is found first, and its state is measured in
    the pencil of the equation with the energy frozen at that level.
    """
    n, energy, error = find_levels(particle, count, tol, SOLVER).levels
    if not len(n):
        return NO_LEVELS
    energy, level_measures = particle.sign * energy, []
    for label, level in zip(n.tolist(), energy, strict=True):
        static = particle.at_energy(level)
        (_, pencil), _window = run(static, label + 1, tol, "galerkin", converge)
        level_measures.append(_measures(static, pencil, pencil.branch(POSITIVE)[[label]]))
    measures = {name: np.hstack([x[name] for x in level_measures]) for name in level_measures[0]}
    return {"n": n, "energy": energy, "error": error} | measures


def _in_fixed_basis(particle: Any, count: int | None, basis: Section) -> Columns:
    """Return the lowest states of the study's fixed basis, which have no error estimate."""
    # The paper diagonalises the physical system, and reads both branches off it.
    physical = particle if particle.sign > 0 else replace(particle, branch="positive")
    pencil = fixed_pencil(physical.system, basis["size"], basis["r_max"], basis["balanced"])
    states = pencil.branch(particle.sign)[: (count or 0) + SPARE_CANDIDATES]
    levels = {"n": np.arange(len(states)), "energy": pencil.energies(states), "error": np.nan}
    return levels | _measures(particle, pencil, states, PEAK_SAMPLES)


def _measures(
    particle: Particle, pencil: Pencil | Elements, states: Array, samples: int = 1
) -> Columns:
    """Return the columns on where some states live, and the diagnostics of their basis.

    Args:
        particle: The particle whose states they are.
        pencil: The solved eigenproblem.
        states: Indices into its eigenstates.
        samples: The number of radii among which each state's peak is sought.
    """
    measures = localisation(pencil, states, samples)
    if particle.system.outer.is_wall:
        # The basis ends where the system does, so nothing is cut off that could leak.
        measures |= dict.fromkeys(("tail_probability", "boundary_ratio"), np.zeros(len(states)))
    return {
        **measures,
        "basis_size": pencil.size,
        "r_max": pencil.r_max,
        "smallest_weight": pencil.smallest_weight,
        "hermiticity_residual": pencil.hermiticity_residual,
    }
