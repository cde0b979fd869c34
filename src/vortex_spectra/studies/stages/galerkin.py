"""One batch of Galerkin candidates, with the measures that the leakage filter needs."""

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
from vortex_spectra.solvers.galerkin.fixed import fixed_pencil
from vortex_spectra.solvers.galerkin.localisation import localisation
from vortex_spectra.solvers.galerkin.pencil import Pencil
from vortex_spectra.solvers.galerkin.solver import converge, solve
from vortex_spectra.solvers.levels import clear_of_continuum
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import solve_batch
from vortex_spectra.studies.stages.rows import Columns

#: The candidates that a fixed basis offers beyond the levels, for the filter to judge.
SPARE_CANDIDATES = 2
#: The radii among which the peak of a fixed basis's state is sought, for the supplement's table.
PEAK_SAMPLES = 5000
#: The branch of a system that a solver finds. The negative one is that of the mirror image.
POSITIVE = 1
NO_LEVELS: Columns = {"n": np.empty(0, int)}


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return Galerkin's candidates for a batch of cases, with the leakage filter's measures."""
    if study["galerkin"]:
        candidates = partial(_in_fixed_basis, count=study["levels"], basis=study["galerkin"])
    else:
        candidates = partial(_converged, count=study["levels"], tol=study["tol"])
    return solve_batch(backgrounds, study, batch, candidates)


def _converged(particle: Particle, count: int | None, tol: float) -> Columns:
    """Return the levels in a basis that has been enlarged until they meet the tolerance."""
    if not particle.system.gap.is_open:
        return NO_LEVELS
    if particle.needs_trial_energy:
        return _on_spinning_string(particle, count, tol)
    (levels, pencil), _window = run(particle, count, tol, "galerkin", converge)
    n, energy, error = clear_of_continuum(particle.system, levels)
    measures = _measures(particle, pencil, pencil.branch(POSITIVE)[n])
    return {"n": n, "energy": particle.sign * energy, "error": error} | measures


def _on_spinning_string(particle: Particle, count: int | None, tol: float) -> Columns:
    """Return the levels, each measured in the basis of the static system at its own energy."""
    n, energy, error = find_levels(particle, count, tol, "galerkin", solve)[0]
    if not len(n):
        return NO_LEVELS
    energy, of_levels = particle.sign * energy, []
    for label, level in zip(n.tolist(), energy, strict=True):
        static = particle.at_energy(level)
        (_, pencil), _window = run(static, label + 1, tol, "galerkin", converge)
        of_levels.append(_measures(static, pencil, pencil.branch(POSITIVE)[[label]]))
    measures = {name: np.hstack([x[name] for x in of_levels]) for name in of_levels[0]}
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
    """Return where some states of a basis live, and how sound that basis is.

    `states` are indices into the pencil's eigenstates. Their peaks are sought on `samples` radii.
    """
    measures = localisation(pencil, states, samples)
    if particle.system.outer.is_fixed:
        # The basis ends where the system does, so nothing is cut off that could leak.
        measures |= dict.fromkeys(("tail_probability", "boundary_ratio"), np.zeros(len(states)))
    return {
        **measures,
        "basis_size": pencil.size,
        "r_max": pencil.r_max,
        "smallest_weight": pencil.smallest_weight,
        "hermiticity_residual": pencil.hermiticity_residual,
    }
