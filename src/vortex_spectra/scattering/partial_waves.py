"""Collect the phases of all partial waves that feel the core or a potential, for a cross-section.

A few small phases do not show that the rest are small. A ring of potential at the radius R acts
on the waves with |j| ≈ pR, for the wavenumber p, and may leave the lower ones alone. So waves are
added until their turning point has passed all that differs from the cone, and the remaining ones
are bounded. No narrow resonance is missed on the way: the waves of lower |j| have passed theirs,
and since a phase keeps its multiples of π, they do not count as negligible.

The scattering amplitude is linear in each phase δ, which it therefore needs to `tol`. A total
cross-section adds sin² δ. It needs a phase only to tol/δ, and no wave with δ below √tol.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.inputs.limits import MAX_ABS_J
from vortex_spectra.particles.beam import Beam
from vortex_spectra.progress import progress_bar
from vortex_spectra.scattering.outside import Outside
from vortex_spectra.scattering.phases import require_known_functions, wave_phases
from vortex_spectra.solvers.interface import WaveSolver

#: This many consecutive waves must have a negligible core phase. They show that the waves no
#: longer tunnel to what lies inside their turning point.
NEGLIGIBLE_IN_A_ROW = 3
#: The norm of the omitted core phases may be `cutoff`, or `cutoff` for each this many solved waves.
#: A tail that falls as a power of r would otherwise take thousands of waves.
WAVES_PER_CUTOFF = 100
#: The cutoff of a sum of sin² δ, over √tol. The omitted waves then add about tol to its error.
QUADRATIC_CUTOFF = 1 / 3
#: sin² δ errs by 2δ times the error of δ. Twice that allows for a δ above that of the last wave.
SLOPE_BOUND = 4


class PartialWaves(NamedTuple):
    """The phases of consecutive partial waves at several energies."""

    #: The values of j, and the cone's phase for each.
    j: Array
    cone_phase: Array
    #: As [energy, j]. Both are zero for a wave that was not needed at that energy.
    core_phase: Array
    error: Array
    #: For each energy, a bound on the omitted core phases: on their 1-norm, or for a quadratic
    #: sum on their 2-norm.
    remainder: Array
    #: For each energy, the largest error of a phase times its weight in the sum, to set beside tol.
    weighted_error: Array


class _Wave(NamedTuple):
    """One partial wave. Each array has a value for each energy."""

    j: float
    cone_phase: float
    core_phase: Array
    error: Array
    #: The factor of the phase's error in the sum: 1, or about 4|δ| for a small δ in Σ sin² δ.
    weight: Array


def last_low_j(beam: Beam) -> float:
    """Return a |j| past which the cone's phases are linear in j, whatever the flux and the axis."""
    reach = abs(beam.flux) + abs(beam.total_flux) + beam.background.b
    return float(np.ceil(reach)) + beam.system.least_j


def low_j_waves(beam: Beam) -> Array:
    """Return the values of j up to `last_low_j`, of both signs."""
    last = last_low_j(beam)
    return np.arange(-last, last + 1)


def partial_waves(
    beam: Beam, energies: Array, tol: float, solver: WaveSolver, *, quadratic: bool = False
) -> PartialWaves:
    """Solve all the partial waves that a cross-section needs.

    Args:
        beam, energies: A beam and its energies on one branch, as `Beam.by_branch` yields them.
        tol: The error in radians of a phase that has its full weight.
        solver: The solver of each wave.
        quadratic: Whether the sum is of sin² δ, so that a small phase has a small weight.
    """
    require_known_functions(beam)
    outside = Outside(beam, energies)
    (upper, above), (lower, below) = (
        _waves_of_one_sign(outside, sign, tol, solver, quadratic) for sign in (1, -1)
    )
    j, cone_phase, core_phase, error, weight = (
        np.array(column).T for column in zip(*reversed(lower), *upper, strict=True)
    )
    weighted_error = (weight * error).max(axis=1)
    return PartialWaves(j, cone_phase, core_phase, error, above + below, weighted_error)


def _waves_of_one_sign(
    outside: Outside, sign: int, tol: float, solver: WaveSolver, quadratic: bool
) -> tuple[list[_Wave], Array]:
    """Return the waves in order of |j|, and for each energy the `remainder` of the omitted ones.

    `sign` is that of j. Each energy drops out of the loop once its further waves are negligible.
    """
    beam, count = outside.beam, len(outside.energies)
    cutoff = QUADRATIC_CUTOFF * np.sqrt(tol) if quadratic else tol
    norm = 2 if quadratic else 1
    # As [energy, r]: a bound on the norm, over all j, of the core phase that arises beyond r.
    phase_bounds = outside.phase_bounds(norm)
    active, waves = np.arange(count), []
    negligible_in_a_row, remainder, weight = np.zeros(count), np.zeros(count), np.ones(count)
    least, low_j_end = beam.system.least_j, last_low_j(beam)
    j_values = np.arange(least if sign > 0 else least - 1, sign * (MAX_ABS_J + 0.25), sign)
    # How many waves are needed shows only on the way, so the bar counts without a total.
    for j in progress_bar(iter(j_values), "Partial waves"):
        wave = beam.changed({"j": j})
        wave.require_solvable()
        is_high_j = abs(j) > low_j_end
        core_phase, error = np.zeros((2, count))
        unsolved = active
        # The last wave predicts the weight of this one. Where that was too low, solve again.
        while unsolved.size:
            phases = wave_phases(wave, outside, unsolved, tol / weight[unsolved], solver)
            core_phase[unsolved] = phases.phase_shift - phases.cone_phase
            error[unsolved] = phases.error
            predicted = weight
            if quadratic and is_high_j:
                weight = np.clip(SLOPE_BOUND * np.abs(core_phase), SLOPE_BOUND * cutoff, 1)
            unsolved = unsolved[weight[unsolved] > 2 * predicted[unsolved]]
        waves.append(
            _Wave(j, phases.cone_phase[0], core_phase, error, np.minimum(weight, predicted))
        )

        size = np.abs(core_phase)
        # Ten waves of this size would together reach the cutoff.
        is_negligible = is_high_j & (size < cutoff / 10 ** (1 / norm) + error)
        negligible_in_a_row = np.where(is_negligible, negligible_in_a_row + 1, 0)
        quiet = active[negligible_in_a_row[active] >= NEGLIGIBLE_IN_A_ROW]
        if not quiet.size:
            continue
        # The waves of higher |j| stay outside this one's turning point, so read the bound there.
        beyond = outside.at_turning_points(phase_bounds, quiet, wave.far_orbital)
        # Terms that have fallen this far in |j| steps take about |j|/10 more to fall by e.
        remainder[quiet] = beyond + (size + error)[quiet] * (2 + abs(j) / 5) ** (1 / norm)
        is_bounded = beyond <= cutoff * max(abs(j) / WAVES_PER_CUTOFF, 1)
        is_finished = (is_bounded | (abs(j) + 1 > MAX_ABS_J)) & np.isfinite(beyond)
        active = np.delete(active, np.searchsorted(active, quiet[is_finished]))
        if not active.size:
            return waves, remainder
    raise ConvergenceError(f"The cross-section of {beam} needs waves past |j| = {MAX_ABS_J}.")
