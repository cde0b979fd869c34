"""The phases of all the partial waves that feel the core or a potential.

A few small phases do not show that the rest are small: a ring of potential at the radius R acts
on the waves with |κ| ≈ pR, and may leave the lower ones alone. So the waves are taken until their
turning point has passed all that differs from the cone, and what is left is bounded.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.inputs.limits import MAX_ABS_J
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.outside import Outside
from vortex_spectra.scattering.phases import require_known_functions, wave_phases
from vortex_spectra.solvers.scattering import WaveSolver

#: This many waves in a row must have a core phase below their error. They show that the waves no
#: longer tunnel to what lies inside their turning point.
QUIET = 3
#: The waves that are left out may gain tol together, or tol for each this many that were taken.
#: A tail that falls as a power of r would otherwise take thousands. The error includes them.
MANY = 100


class PartialWaves(NamedTuple):
    #: Consecutive values of j, and the cone's phase for each.
    j: Array
    cone_phase: Array
    #: As [energy, j]. Both are zero for a wave that was not needed at that energy.
    core_phase: Array
    error: Array
    #: For each energy, a bound on Σ|core_phase| over the waves that were left out.
    rest: Array


def last_irregular(beam: Beam) -> float:
    """Return a |j| past which the cone's phases are linear in j, whatever the flux and the axis."""
    reach = abs(beam.flux) + abs(beam.total_flux) + beam.background.b
    return float(np.ceil(reach)) + beam.system.least_j


def partial_waves(beam: Beam, energies: Array, tol: float, solver: WaveSolver) -> PartialWaves:
    """Take a beam and its energies as `Beam.by_branch` yields them."""
    found: dict[float, Array] = {}
    require_known_functions(beam)
    outside = Outside(beam, energies)
    rest = sum(_of_one_sign(outside, tol, solver, sign, found) for sign in (1, -1))
    js = np.array(sorted(found))
    cone_phase, core_phase, error = np.stack([found[j] for j in js], axis=-1)
    return PartialWaves(js, cone_phase[0], core_phase, error, np.asarray(rest))


def _of_one_sign(
    outside: Outside, tol: float, solver: WaveSolver, sign: int, found: dict[float, Array]
) -> Array:
    """Add each wave's cone phase, core phases and errors to `found`, and bound the rest."""
    beam, energies = outside.beam, outside.energies
    todo, quiet, rest = np.arange(len(energies)), np.zeros(len(energies)), np.zeros(len(energies))
    least = beam.system.least_j
    for j in np.arange(least if sign > 0 else least - 1, sign * (MAX_ABS_J + 0.25), sign):
        wave = beam.changed({"j": j})
        wave.require_solvable()
        phases = wave_phases(wave, outside, todo, tol, solver)
        core_phase = phases.phase_shift - phases.cone_phase
        found[j] = np.zeros((3, len(energies)))
        found[j][0], found[j][1:, todo] = phases.cone_phase[0], (core_phase, phases.error)
        size = np.abs(core_phase)
        is_small = (size < tol / 10 + phases.error) & (abs(j) > last_irregular(beam))
        quiet[todo] = np.where(is_small, quiet[todo] + 1, 0)
        if not (quiet[todo] >= QUIET).any():
            continue
        beyond = outside.past_turning_point(todo, wave.far_orbital)
        # Terms that have fallen this far in |j| steps take about |j|/10 more to fall by e.
        rest[todo] = beyond + (size + phases.error) * (2 + abs(j) / 5)
        is_bounded = (beyond <= tol * max(abs(j) / MANY, 1)) | (abs(j) + 1 > MAX_ABS_J)
        todo = todo[~((quiet[todo] >= QUIET) & is_bounded & np.isfinite(beyond))]
        if not todo.size:
            return rest
    raise ConvergenceError(f"The cross-section of {beam} needs waves past |j| = {MAX_ABS_J}.")
