"""One batch of Galerkin candidates, with the measures that the leakage filter needs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.levels.solve import run
from vortex_spectra.solvers.galerkin.elements import Elements
from vortex_spectra.solvers.galerkin.fixed import fixed_pencil
from vortex_spectra.solvers.galerkin.localisation import localisation
from vortex_spectra.solvers.galerkin.pencil import Pencil
from vortex_spectra.solvers.galerkin.solver import converge
from vortex_spectra.solvers.levels import clear_of_continuum
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import Results, each_case, members

#: The candidates that a fixed basis offers beyond the levels, for the filter to judge.
SPARE_CANDIDATES = 2
PEAK_SAMPLES = 5000


def compute(backgrounds: pd.DataFrame, study: Section, batch: Iterable[int]) -> pd.DataFrame:
    """Return Galerkin's candidates for a batch of cases, with the leakage filter's measures."""
    count, basis = study["levels"], study["galerkin"]

    def adaptive(_: int, particle: Particle) -> Results:
        if not particle.system.gap.is_open:
            raise ConvergenceError(f"No energy lies between the continua for {particle}.")
        (levels, pencil), _window = run(particle, count, study["tol"], "galerkin", converge)
        n, energy, error = clear_of_continuum(particle.system, levels)
        return _candidates(particle, pencil, pencil.branch(1)[n], particle.sign * energy, error, 1)

    def fixed(_: int, particle: Any) -> Results:
        # The paper diagonalises the physical system, and reads both branches off it.
        physical = particle if particle.sign > 0 else replace(particle, branch="positive")
        pencil = fixed_pencil(physical.system, basis["size"], basis["r_max"], basis["balanced"])
        states = pencil.branch(particle.sign)[: (count or 0) + SPARE_CANDIDATES]
        return _candidates(particle, pencil, states, pencil.energies(states), np.nan, PEAK_SAMPLES)

    return each_case(
        backgrounds, study, members(backgrounds, study, batch), fixed if basis else adaptive
    )


def _candidates(
    particle: Particle,
    pencil: Pencil | Elements,
    states: Array,
    energy: Array,
    error: Any,
    samples: int,
) -> Results:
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
