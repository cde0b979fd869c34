"""The cross-section, dσ/dθ = |Σⱼ exp(2i phase_shift + i j θ)|²/(2πp).

On the ideal cone twice the phase is ±π [j - (j - Φ)/b] for large ±j, with Φ the whole flux. So its
sum is a few terms and two geometric series, taken in Abel's sense. The core's share dies out in j.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.fermions.scattering.beam import Beam
from vortex_spectra.fermions.scattering.phases import find_phases
from vortex_spectra.limits import MAX_ABS_J
from vortex_spectra.solvers.wave import WaveSolver

#: The sum over j ends after this many waves in a row whose core phase is below their error.
QUIET = 3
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
    cone, cone_error = _cone_amplitude(beam, angles)
    core, core_error, phase_error = _core_amplitude(beam, energies, angles, tol, solver)
    flux, size = 2 * np.pi * beam.wavenumbers(energies)[:, None], np.abs(cone + core)
    doubt = cone_error + core_error[:, None]
    # The error of a, which p magnifies near the edge.
    lapse = beam.background.cone_uncertainty()[0] * (2 * np.pi * energies[:, None] / flux) ** 2
    # One error serves for both cross-sections.
    error = np.maximum(doubt * (2 * size + doubt), cone_error * (2 * np.abs(cone) + cone_error))
    error = (error + (lapse + 1e-15) * np.maximum(size, np.abs(cone)) ** 2) / flux
    return CrossSections(size**2 / flux, np.abs(cone) ** 2 / flux, error, phase_error)


def _last_irregular(beam: Beam) -> float:
    """Return a |j| past which neither the flux nor the condition on the axis breaks the series."""
    return float(np.ceil(abs(beam.flux) + abs(beam.total_flux) + beam.background.b)) + 0.5


def _wave(beam: Beam, j: float) -> Beam:
    return beam.changed({"j": j})


def _cone_amplitude(beam: Beam, angles: Array) -> tuple[Array, Array]:
    b, last = beam.background.b, _last_irregular(beam)
    slope = beam.background.cone_uncertainty()[1] + 1e-15
    if abs(b - 1) <= slope and beam.total_flux % 1 == 0:
        # All waves have one phase, and add up to the incoming beam alone.
        return np.zeros(len(angles), complex), np.zeros(len(angles))
    js = np.arange(-last, last + 1)
    phases = np.array([_wave(beam, j).cone_phase for j in js])
    terms = np.exp(2j * phases + 1j * js * angles[:, None])
    ratios = np.exp(1j * (angles[:, None] * [-1, 1] + np.pi * (1 - 1 / b)))
    distances = np.abs(1 - ratios).min(axis=1)
    with np.errstate(all="ignore"):
        amplitude = terms.sum(axis=1) + (terms[:, [0, -1]] * ratios / (1 - ratios)).sum(axis=1)
        error = 2 * np.pi * slope / b * (2 * last * (last + 1 / distances) + 1 / distances**2)
    is_singular = distances < SINGULAR + np.pi * slope / b
    return np.where(is_singular, np.inf, amplitude), np.where(is_singular, np.inf, error)


def _core_amplitude(
    beam: Beam, energies: Array, angles: Array, tol: float, solver: WaveSolver
) -> tuple[Array, Array, Array]:
    amplitude = np.zeros((len(energies), len(angles)), complex)
    error, phase_error = np.zeros((2, len(energies)))
    for sign in (1, -1):
        j, todo, quiet = sign / 2, np.arange(len(energies)), np.zeros(len(energies), int)
        while todo.size:
            if abs(j) > MAX_ABS_J:
                raise ConvergenceError(
                    f"The cross-section of {beam} needs partial waves past |j| = {MAX_ABS_J}."
                )
            wave = _wave(beam, j)
            wave.require_well_posed()
            found = find_phases(wave, energies[todo], tol, solver)
            term = np.exp(2j * found.phase_shift) - np.exp(2j * wave.cone_phase)
            amplitude[todo] += term[:, None] * np.exp(1j * j * angles)
            error[todo] += 2 * found.error
            phase_error[todo] = np.maximum(phase_error[todo], found.error)
            size = np.abs(found.phase_shift - wave.cone_phase)
            is_small = (size < tol / 10 + found.error) & (abs(j) > _last_irregular(beam))
            quiet[todo] = np.where(is_small, quiet[todo] + 1, 0)
            done = quiet[todo] >= QUIET
            # Terms that have fallen this far in |j| steps take about |j|/10 more to fall by e.
            error[todo[done]] += 2 * (size + found.error)[done] * (2 + abs(j) / 5)
            j, todo = j + sign, todo[~done]
    return amplitude, error, phase_error
