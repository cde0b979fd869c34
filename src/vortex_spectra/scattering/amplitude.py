"""The cross-section, dσ/dθ = |Σⱼ exp(2i phase_shift + i j θ)|²/(2πp b).

σ is a proper width of the incoming beam, and θ the coordinate angle. The circle at the distance x
from the apex has the length 2πbx, which is where b enters.

On the ideal cone twice the phase is ±π [j - (j - Φ)/b] for large ±j, with Φ the whole flux. So its
sum is a few terms and two geometric series, taken in Abel's sense. The core's contribution dies out
in j.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.partial_waves import last_irregular, partial_waves
from vortex_spectra.solvers.scattering import WaveSolver

#: An angle this near to a singular direction is that direction.
SINGULAR = 1e-12


class CrossSections(NamedTuple):
    """Each as [energy, angle], but for the largest error of a phase at each energy."""

    cross_section: Array
    cone_cross_section: Array
    error: Array
    phase_error: Array

    def table(self, energies: Array, angles: Array) -> pd.DataFrame:
        keys = {"energy": energies.repeat(len(angles)), "angle": np.tile(angles, len(energies))}
        return pd.DataFrame(keys | {name: getattr(self, name).ravel() for name in self._fields[:3]})


def cross_sections(
    beam: Beam, energies: Array, angles: Array, tol: float, solver: WaveSolver
) -> CrossSections:
    """Sum the partial waves into dσ/dθ, on the string and on its ideal cone."""
    found = np.empty((3, len(energies), len(angles)))
    phase_error = np.empty(len(energies))
    for chosen, side, own in beam.by_branch(energies):
        waves = partial_waves(side, own, tol, solver)
        phase_error[chosen] = waves.weighted_error
        cone, cone_error = _cone_amplitude(side, angles)
        terms = np.exp(2j * waves.cone_phase) * np.expm1(2j * waves.core_phase)
        size = np.abs(cone + terms @ np.exp(1j * waves.j[:, None] * angles))
        doubt = cone_error + 2 * (waves.error.sum(axis=1) + waves.remainder)[:, None]
        # One error serves for both cross-sections.
        error = np.maximum(doubt * (2 * size + doubt), cone_error * (2 * np.abs(cone) + cone_error))
        error += side.width_error(own)[:, None] * np.maximum(size, np.abs(cone)) ** 2
        flux = 2 * np.pi * side.background.b * side.wavenumbers(own)[:, None]
        found[:, chosen] = size**2 / flux, np.abs(cone) ** 2 / flux, error / flux
    return CrossSections(found[0], found[1], found[2], phase_error)


def _cone_amplitude(beam: Beam, angles: Array) -> tuple[Array, Array]:
    b, last = beam.background.b, last_irregular(beam)
    slope = beam.background.cone_uncertainty()[1] + 1e-15
    if beam.cone_is_invisible:
        return np.zeros(len(angles), complex), np.zeros(len(angles))
    js = np.arange(-last, last + 1)
    phases = np.array([beam.changed({"j": j}).cone_phase for j in js])
    terms = np.exp(2j * phases + 1j * js * angles[:, None])
    ratios = np.exp(1j * (angles[:, None] * [-1, 1] + np.pi * (1 - 1 / b)))
    distances = np.abs(1 - ratios).min(axis=1)
    with np.errstate(all="ignore"):
        amplitude = terms.sum(axis=1) + (terms[:, [0, -1]] * ratios / (1 - ratios)).sum(axis=1)
        error = 2 * np.pi * slope / b * (2 * last * (last + 1 / distances) + 1 / distances**2)
    is_singular = distances < SINGULAR + np.pi * slope / b
    return np.where(is_singular, np.inf, amplitude), np.where(is_singular, np.inf, error)
