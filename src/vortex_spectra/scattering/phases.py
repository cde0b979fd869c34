"""The phase shifts of one partial wave at many energies, with their errors."""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, phase_limit, warn
from vortex_spectra.levels import inherited
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.bessel import FreeWaves
from vortex_spectra.scattering.outside import Outside
from vortex_spectra.solvers.extent import wave_window
from vortex_spectra.solvers.scattering import WaveSolver
from vortex_spectra.solvers.window import Window

#: Energies whose wavenumbers differ by less than this factor share a mesh.
BAND = 16.0
#: The fraction of the tolerance that the steps of the mesh may use.
MESH_BUDGET = 0.5
#: The fraction for what lies beyond its end. A short tail costs little to follow farther.
TAIL_BUDGET = 0.01
#: The rounding of a phase, for each radian that is propagated.
PHASE_ROUNDING = 4e-15
#: The relative step of the differences that show how the phase depends on E and on the cone.
STEP = 1e-9


class Phases(NamedTuple):
    phase_shift: Array
    cone_phase: Array
    #: Bounds on its error: the solver's own, and that with the background's contribution.
    own_error: Array
    error: Array


def find_phases(beam: Beam, energies: Array, tol: float, solver: WaveSolver) -> Phases:
    """Return the phases at energies on either side of the gap.

    Raises:
        InputError: A function is not known far enough, or its tail falls too slowly.
        ConvergenceError: The tolerance was missed.
    """
    require_known_functions(beam)
    found = np.empty((4, len(energies)))
    for chosen, side, own in beam.by_branch(energies):
        everyone, tolerances = np.arange(len(own)), np.full(len(own), tol)
        found[:, chosen] = wave_phases(side, Outside(side, own), everyone, tolerances, solver)
    return Phases(*found)


def require_known_functions(beam: Beam) -> None:
    """A wave passes through every radius, so a user's function must be known at all of them."""
    for cutoff in beam.cutoffs:
        if not (cutoff.outer and cutoff.settled and not cutoff.restless):
            refusal = cutoff.refusal("and a wave passes through there")
            if not cutoff.lenient:
                raise refusal
            warn(str(refusal), AccuracyWarning)


def wave_phases(
    wave: Beam, outside: Outside, chosen: Array, tol: Array, solver: WaveSolver
) -> Phases:
    """Return the phases on one side of the gap, at the chosen ones of the energies of `outside`."""
    found, p = np.empty((4, len(chosen))), outside.p[chosen]
    bands = np.floor(np.log(p.max() / p) / np.log(BAND))
    try:
        for band in np.unique(bands):
            with np.errstate(all="ignore"):
                members = bands == band
                found[:, members] = _Band(wave, outside, chosen[members], tol[members]).solve(
                    solver
                )
    except (ConvergenceError, np.linalg.LinAlgError) as cause:
        raise ConvergenceError(
            f"The {solver.name} solver missed tol = {tol.min():g} for {wave}: {cause}."
        ) from None
    return Phases(*found)


class _Band:
    """One partial wave, at energies that are close enough to share a mesh."""

    def __init__(self, beam: Beam, outside: Outside, chosen: Array, tol: Array) -> None:
        self.beam, self.tol = beam, tol
        self.energies, self.p = outside.energies[chosen], outside.p[chosen]
        # The first maximum of a wave of high order is this many times its amplitude, squared.
        self.peak = 2 + 2 * abs(beam.far_orbital) ** (1 / 3)
        self.radius, self.tail = outside.radius(chosen, tol, TAIL_BUDGET / self.peak)
        # The wall only ends the mesh. The regular solution is read there, and meets no condition.
        self.enclosed = beam.changed({"wall": self.radius})
        self.system = self.enclosed.system
        self.window: Window = wave_window(self.system, self.energies)
        self.x = float(np.interp(self.radius, outside.r, outside.x))

    def _free_waves(self, energies: Array, wider: float = 0.0) -> FreeWaves:
        """Return the solutions outside the core, optionally on a cone with b (1 + `wider`)."""
        p = self.beam.wavenumbers(energies)
        plus, kappa, order = self.system.outside(energies, wider)
        gain = plus / p / self.window.stretch()
        return FreeWaves(order, self.system.flat_order, p * self.x / (1 + wider), gain, kappa)

    def solve(self, solver: WaveSolver) -> Array:
        """Refine the mesh until each phase has settled, and return the rows of `Phases`."""
        energies, todo = self.energies, np.arange(len(self.energies))
        free = self._free_waves(energies)
        angles, latest, changes, phases, errors = np.full((5, len(energies)), np.nan)
        for number, on_mesh in enumerate(solver.meshes(self.system, self.window)):
            if number == 0:
                # The first mesh also shows how fast the angle turns with the energy.
                angles, nudged = np.split(on_mesh(np.append(energies, energies + self._steps)), 2)
                turns = nudged - angles
            else:
                angles[todo] = on_mesh(energies[todo])
            found = free.phase_shift(angles)[0][todo]
            change, latest[todo] = found - latest[todo], found
            phases[todo], errors[todo] = solver.best(found, change, changes[todo])
            changes[todo] = change
            todo = todo[~(errors[todo] <= MESH_BUDGET * self.tol[todo])]
            if not todo.size:
                own, inherited_error = self._other_errors(free, angles, turns)
                cone = np.full_like(phases, self.beam.cone_phase)
                return np.array([phases, cone, errors + own, errors + own + inherited_error])
        worst = todo[np.argmax(errors[todo])]
        raise ConvergenceError(
            f"at energy = {self.beam.sign * energies[worst]:.12g} it reached only "
            f"{errors[worst]:.1e} radians"
        )

    @property
    def _steps(self) -> Array:
        return STEP * np.maximum(np.abs(self.energies), self.p)

    def _other_errors(self, free: FreeWaves, angles: Array, turns: Array) -> tuple[Array, Array]:
        """Return what rounding and the tail leave, and what the background does.

        A change of the coefficients acts as one of E over the time τ = ∂δ/∂E that the wave spends
        inside the radius. A wave that passes through feels the mean of the local errors, and one
        that a resonance holds may feel the largest.
        """
        beam, energies, window, steps = self.beam, self.energies, self.window, self._steps
        (phases, turned), (density, _) = free.phase_shift(np.array([angles, angles + turns]))
        time = np.abs(turned - phases) / steps
        outside = np.abs(self._free_waves(energies + steps).phase_shift(angles)[0] - phases) / steps
        size, p = np.abs(energies) + abs(beam.far_away[0]), self.p
        size += abs(beam.far_mass_squared) ** 0.5
        own = PHASE_ROUNDING * (10 + p * self.x + abs(beam.far_orbital)) + 3e-16 * size * (
            time + outside
        )
        own += self.tail * np.maximum(self.peak, density)
        if self.system.is_exact:
            return own, np.zeros_like(own)
        r = np.maximum(
            window.r[window.decay < inherited.LIVE], min(beam.system.lengths[0], 1 / p.max()) / 4
        )
        local = inherited.local_errors(self.enclosed, r, energies)
        mean = local @ np.gradient(r) / np.ptp(r) if np.ptp(r) else local[:, 0]
        passing = np.minimum(time, 2 * self.radius * size / p)
        lapse, slope = beam.background.cone_uncertainty()
        widened = np.abs(self._free_waves(energies, STEP).phase_shift(angles)[0] - phases) / STEP
        inside = np.minimum(2 * mean, local.max(axis=1)) * passing + local.max(axis=1) * (
            time - passing
        )
        return own, inside + lapse * np.abs(energies) * outside + 2 * slope * widened


def warn_if_limited(errors: Array, tol: float) -> None:
    """Warn if the error of any phase exceeds the tolerance."""
    worst = errors.max()
    if worst > tol:
        warn(phase_limit(worst, tol), AccuracyWarning)
