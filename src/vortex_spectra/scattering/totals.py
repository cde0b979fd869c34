"""The cross-sections over all angles, as sums over the partial waves.

    core      = 4/(p b) Σⱼ sin² core_phase
    total     = ∫ dσ/dθ dθ
    transport = ∫ (1 - cos θ) dσ/dθ dθ = (2/p) Σⱼ sin²(δⱼ₊₁ - δⱼ),   with δ the whole phase shift

p is the wavenumber, 2π (1 - b) the deficit angle, and j the angular momentum of a wave. Its
`core_phase` is what the core and the potentials add to the ideal cone's phase shift, so `core` is
what they scatter out of the cone's wave. Each is a length: a cross-section per length of string.

A deficit angle or a fractional flux shifts every wave however large its j, so `total` is then
infinite. Otherwise it equals `core`. In `transport` the shift by a flux cancels between neighbours,
but that by a deficit angle grows with j and does not.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.partial_waves import PartialWaves, low_j_waves, partial_waves
from vortex_spectra.scattering.phases import has_cone_reference
from vortex_spectra.solvers.interface import WaveSolver

NAMES = ("total", "transport", "core")


def totals(
    beam: Beam, energies: Array, tol: float, solver: WaveSolver
) -> tuple[dict[str, Array], Array]:
    """Sum the partial waves into the three cross-sections.

    Energies above and below the gap are summed apart, as two branches. `core` is NaN if the ideal
    cone's phases are not determined, as on a thin spinning line without a condition on its axis.

    Returns:
        The columns, which are each of NAMES and its error. Then for each energy the largest error
        of a phase times its weight in the sum, to set beside `tol`.
    """
    values = {name: np.full(len(energies), np.inf) for name in NAMES}
    errors = {name: np.full(len(energies), np.inf) for name in NAMES}
    phase_error = np.empty(len(energies))
    for mask, branch_beam, branch_energies in beam.by_branch(energies):
        waves = partial_waves(branch_beam, branch_energies, tol, solver, quadratic=True)
        phase_error[mask] = waves.weighted_error
        sums = {"core": 4 * _sum_of_squared_sines(waves.core_phase, waves.error, waves.remainder)}
        if branch_beam.cone_is_invisible:
            sums["total"] = sums["core"]
        if not has_cone_reference(branch_beam, low_j_waves(branch_beam)):
            sums["core"] = np.full_like(sums["core"], np.nan)
        if branch_beam.is_flat_outside:
            sums["transport"] = 2 * _sum_over_neighbours(waves)
        prefactor = 1 / (branch_beam.wavenumbers(branch_energies) * beam.background.b)
        prefactor_error = branch_beam.width_error(branch_energies)
        for name, (value, error) in sums.items():
            values[name][mask] = prefactor * value
            errors[name][mask] = prefactor * (error + prefactor_error * value)
    columns: dict[str, Array] = {}
    for name in NAMES:
        columns |= {name: values[name], f"{name}_error": errors[name]}
    return columns, phase_error


def _sum_over_neighbours(waves: PartialWaves) -> Array:
    """Return Σ sin²(δⱼ₊₁ - δⱼ) and its error, as [2, energy]."""
    steps = np.diff(waves.cone_phase + waves.core_phase, axis=1)
    # Each phase that was left out enters two differences.
    return _sum_of_squared_sines(
        steps, waves.error[:, 1:] + waves.error[:, :-1], 2 * waves.remainder
    )


def _sum_of_squared_sines(phases: Array, errors: Array, remainder: Array) -> Array:
    """Return Σ sin² and its error as [2, energy].

    Args:
        phases, errors: The terms and their errors, as [energy, term].
        remainder: For each energy, a bound on the 2-norm of the omitted phases.
    """
    errors = errors + np.spacing(np.abs(phases) + np.pi)
    value = (np.sin(phases) ** 2).sum(axis=1)
    # The omitted terms add at most remainder², which counts twice for a margin.
    error = (np.abs(np.sin(2 * phases)) * errors + errors**2).sum(axis=1) + 2 * remainder**2
    return np.array([value, error])
