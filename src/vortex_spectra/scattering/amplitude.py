"""The cross-section, dσ/dθ = |Σⱼ exp(2i phase_shift + i j θ)|²/(2πp b).

σ is a proper width of the incoming beam, θ the coordinate angle, j the angular momentum of a
partial wave, and p the wavenumber. b is the slope of the cone: the circle at the distance x from
its apex has the length 2πbx.

On the ideal cone twice the phase is ±π [j - (j - Φ)/b] for large ±j, with Φ the whole flux. So its
sum is two geometric series, taken in Abel's sense, plus the few waves of low |j|
whose phases may depart from that linear law. The core's contribution dies out in j.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.partial_waves import last_low_j, low_j_waves, partial_waves
from vortex_spectra.scattering.phases import has_cone_reference
from vortex_spectra.solvers.interface import WaveSolver

#: An angle this near to a singular direction is that direction.
SINGULAR = 1e-12


class CrossSections(NamedTuple):
    """dσ/dθ on the string and on its ideal cone, with one error for both, as [energy, angle]."""

    cross_section: Array
    cone_cross_section: Array
    error: Array
    #: The largest error of a phase, for each energy.
    phase_error: Array

    def table(self, energies: Array, angles: Array) -> pd.DataFrame:
        """Return a table with a row for each energy and angle."""
        keys = {"energy": energies.repeat(len(angles)), "angle": np.tile(angles, len(energies))}
        return pd.DataFrame(keys | {name: getattr(self, name).ravel() for name in self._fields[:3]})


def cross_sections(
    beam: Beam, energies: Array, angles: Array, tol: float, solver: WaveSolver
) -> CrossSections:
    """Sum the partial waves into dσ/dθ, on the string and on its ideal cone.

    Args:
        beam: The particle and the string.
        energies, angles: Where to evaluate it.
        tol: The error in radians to meet in each phase.
        solver: The solver of each wave.
    """
    on_string, on_cone, errors = np.empty((3, len(energies), len(angles)))
    phase_error = np.empty(len(energies))
    for mask, branch_beam, branch_energies in beam.by_branch(energies):
        waves = partial_waves(branch_beam, branch_energies, tol, solver)
        phase_error[mask] = waves.weighted_error
        cone, cone_error = _cone_amplitude(branch_beam, angles)
        core_terms = np.exp(2j * waves.cone_phase) * np.expm1(2j * waves.core_phase)
        modulus = np.abs(cone + core_terms @ np.exp(1j * waves.j[:, None] * angles))
        modulus_error = cone_error + 2 * (waves.error.sum(axis=1) + waves.remainder)[:, None]
        # The error of a squared modulus. One column covers the string's and the cone's.
        error = np.maximum(
            modulus_error * (2 * modulus + modulus_error),
            cone_error * (2 * np.abs(cone) + cone_error),
        )
        prefactor_error = branch_beam.width_error(branch_energies)[:, None]
        error += prefactor_error * np.maximum(modulus, np.abs(cone)) ** 2
        incoming = 2 * np.pi * beam.background.b * branch_beam.wavenumbers(branch_energies)[:, None]
        on_string[mask] = modulus**2 / incoming
        is_determined = has_cone_reference(branch_beam, low_j_waves(branch_beam))
        on_cone[mask] = np.abs(cone) ** 2 / incoming if is_determined else np.nan
        errors[mask] = error / incoming
    return CrossSections(on_string, on_cone, errors, phase_error)


def _cone_amplitude(beam: Beam, angles: Array) -> tuple[Array, Array]:
    """Return Σⱼ exp(2i cone_phase + i j θ) at each angle, and its error. A pole gives infinity."""
    b, last = beam.background.b, last_low_j(beam)
    b_error = beam.background.cone_uncertainty()[1] + 1e-15
    if beam.cone_is_invisible:
        return np.zeros(len(angles), complex), np.zeros(len(angles))
    js = low_j_waves(beam)
    phases = np.array([beam.changed({"j": j}).cone_phase for j in js])
    terms = np.exp(2j * phases + 1j * js * angles[:, None])
    # Past ±last the terms form two geometric series, with these ratios as [angle, sign of j].
    ratios = np.exp(1j * (angles[:, None] * [-1, 1] + np.pi * (1 - 1 / b)))
    distances = np.abs(1 - ratios).min(axis=1)
    with np.errstate(all="ignore"):
        amplitude = terms.sum(axis=1) + (terms[:, [0, -1]] * ratios / (1 - ratios)).sum(axis=1)
        # The error of b times a bound on the derivative of those terms and series in b.
        error = 2 * np.pi * b_error / b * (2 * last * (last + 1 / distances) + 1 / distances**2)
    is_singular = distances < SINGULAR + np.pi * b_error / b
    return np.where(is_singular, np.inf, amplitude), np.where(is_singular, np.inf, error)
