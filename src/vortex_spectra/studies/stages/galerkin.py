"""One batch of Galerkin candidates, with the measures that the leakage filter needs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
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
PEAK_SAMPLES = 5000
#: The branch of a system that a solver finds. The negative one is that of the mirror image.
POSITIVE = 1


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return Galerkin's candidates for a batch of cases, with the leakage filter's measures."""
    count, basis = study["levels"], study["galerkin"]

    def adaptive(particle: Particle) -> Columns:
        if not particle.system.gap.is_open:
            raise ConvergenceError(f"No energy lies between the continua for {particle}.")
        if particle.needs_trial_energy:
            return at_each_energy(particle)
        (levels, pencil), _window = run(particle, count, study["tol"], "galerkin", converge)
        n, energy, error = clear_of_continuum(particle.system, levels)
        states = pencil.branch(POSITIVE)[n]
        return _candidates(particle, pencil, states, particle.sign * energy, error) | {"n": n}

    def at_each_energy(particle: Particle) -> Columns:
        """On a spinning string each level has a basis of its own."""
        n, energy, error = find_levels(particle, count, study["tol"], "galerkin", solve)[0]
        rows = []
        for k, own in zip(n.tolist(), particle.sign * energy, strict=True):
            trial = particle.at_energy(own)
            pencil = run(trial, k + 1, study["tol"], "galerkin", converge)[0][1]
            rows.append(_candidates(trial, pencil, pencil.branch(POSITIVE)[[k]], own, error[k]))
        if not rows:
            return {"n": n, "energy": energy, "error": error}
        return {name: np.hstack([row[name] for row in rows]) for name in rows[0]} | {"n": n}

    def fixed(particle: Any) -> Columns:
        # The paper diagonalises the physical system, and reads both branches off it.
        physical = particle if particle.sign > 0 else replace(particle, branch="positive")
        pencil = fixed_pencil(physical.system, basis["size"], basis["r_max"], basis["balanced"])
        states = pencil.branch(particle.sign)[: (count or 0) + SPARE_CANDIDATES]
        return _candidates(particle, pencil, states, pencil.energies(states), np.nan, PEAK_SAMPLES)

    return solve_batch(backgrounds, study, batch, fixed if basis else adaptive)


def _candidates(
    particle: Particle,
    pencil: Pencil | Elements,
    states: Array,
    energy: Array,
    error: Any,
    samples: int = 1,
) -> Columns:
    """The peak of each state is sought among so many `samples`. Only a fixed basis needs it."""
    measures = localisation(pencil, states, samples)
    if particle.system.outer.is_fixed:
        # The basis ends where the system does, so nothing is cut off that could leak.
        measures |= dict.fromkeys(("tail_probability", "boundary_ratio"), np.zeros(len(states)))
    return {
        "n": np.arange(len(states)),
        "energy": energy,
        "error": error,
        **measures,
        "basis_size": pencil.size,
        "r_max": pencil.r_max,
        "smallest_weight": pencil.smallest_weight,
        "hermiticity_residual": pencil.hermiticity_residual,
    }
