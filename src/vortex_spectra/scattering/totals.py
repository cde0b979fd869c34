"""The cross-sections over all angles, as sums over the partial waves.

    core      = 4/(p b) Σⱼ sin² core_phase
    total     = ∫ dσ/dθ dθ
    transport = ∫ (1 - cos θ) dσ/dθ dθ = (2/p) Σⱼ sin²(δⱼ₊₁ - δⱼ),   with δ the whole phase shift

A deficit angle or a fractional flux shifts every wave however large its j, so `total` is then
infinite. Otherwise it equals `core`. In `transport` the shift by a flux cancels between neighbours,
but that by a deficit angle grows with j and does not.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.partial_waves import PartialWaves, partial_waves
from vortex_spectra.solvers.scattering import WaveSolver

NAMES = ("total", "transport", "core")


def totals(
    beam: Beam, energies: Array, tol: float, solver: WaveSolver
) -> tuple[dict[str, Array], Array]:
    """Return each cross-section and its error, and the largest error of a phase at each energy."""
    found = {name: np.full((2, len(energies)), np.inf) for name in NAMES}
    phase_error = np.empty(len(energies))
    for chosen, side, own in beam.by_branch(energies):
        waves = partial_waves(side, own, tol, solver, quadratic=True)
        phase_error[chosen] = waves.weighted_error
        sums = {"core": 4 * _sum_of_sines(waves.core_phase, waves.error, waves.remainder)}
        if side.cone_is_invisible:
            sums["total"] = sums["core"]
        if side.is_flat_outside:
            sums["transport"] = 2 * _sum_over_neighbours(waves)
        width = 1 / (side.wavenumbers(own) * side.background.b)
        for name, (value, error) in sums.items():
            found[name][:, chosen] = width * value, width * (error + side.width_error(own) * value)
    columns: dict[str, Array] = {}
    for name, (value, error) in found.items():
        columns |= {name: value, f"{name}_error": error}
    return columns, phase_error


def _sum_over_neighbours(waves: PartialWaves) -> Array:
    steps = np.diff(waves.cone_phase + waves.core_phase, axis=1)
    # Each phase that was left out enters two differences.
    return _sum_of_sines(steps, waves.error[:, 1:] + waves.error[:, :-1], 2 * waves.remainder)


def _sum_of_sines(phases: Array, errors: Array, rest: Array) -> Array:
    """Return Σ sin² over the last axis, and its error. `rest` bounds Σ|phase| of further terms."""
    errors = errors + np.spacing(np.abs(phases) + np.pi)
    value = (np.sin(phases) ** 2).sum(axis=1)
    error = (np.abs(np.sin(2 * phases)) * errors + errors**2).sum(axis=1) + 2 * rest**2
    return np.array([value, error])
