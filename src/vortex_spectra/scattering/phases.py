"""Find the phase shifts of one partial wave at many energies, with their errors.

A solver propagates the regular solution to a radius outside the core, on ever finer meshes.
`bessel.py` reads the phase off that solution. The error adds the change between meshes, rounding,
the tail beyond that radius, and what the phase inherits from the background and the potentials.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, phase_limit, warn
from vortex_spectra.levels import inherited
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.bessel import FreeWaves
from vortex_spectra.scattering.outside import Outside, first_peak
from vortex_spectra.solvers.extent import wave_window
from vortex_spectra.solvers.interface import WaveSolver
from vortex_spectra.solvers.window import Window

#: Energies whose wavenumbers differ by less than this factor share a mesh.
BAND = 16.0
#: The fraction of the tolerance that the steps of the mesh may use.
MESH_BUDGET = 0.5
#: The fraction for what lies beyond its end. A short tail costs little to follow farther.
TAIL_BUDGET = 0.01
#: The rounding of a phase, for each radian that is propagated.
PHASE_ROUNDING = 4e-15
#: The relative rounding of an energy, which a slow wave turns into a phase.
ENERGY_ROUNDING = 3e-16
#: The relative step of the differences that show how the phase depends on E and on the cone.
STEP = 1e-9


class Phases(NamedTuple):
    """The phases of one partial wave, with a value for each energy."""

    phase_shift: Array
    cone_phase: Array
    #: Bounds on the error of `phase_shift`, without and with the error inherited from the data.
    own_error: Array
    error: Array


def find_phases(beam: Beam, energies: Array, tol: float, solver: WaveSolver) -> Phases:
    """Return the phases at energies on either side of the gap.

    Raises:
        InputError: A function is not known far enough, or its tail falls too slowly.
        ConvergenceError: The tolerance was missed.
    """
    require_known_functions(beam)
    rows = np.empty((4, len(energies)))
    for mask, branch_beam, branch_energies in beam.by_branch(energies):
        outside = Outside(branch_beam, branch_energies)
        count = len(branch_energies)
        rows[:, mask] = wave_phases(
            branch_beam, outside, np.arange(count), np.full(count, tol), solver
        )
        if not has_cone_reference(branch_beam, [branch_beam.j]):
            rows[Phases._fields.index("cone_phase"), mask] = np.nan
    return Phases(*rows)


def has_cone_reference(beam: Beam, j_values: Iterable[float]) -> bool:
    """Tell whether these waves are determined on the ideal cone, and warn if one is not.

    A spin that is spread over the core needs no condition on the axis, but a zero-width one may.
    """
    if not beam.rotation:
        return True
    line = beam.without_potentials().on_cone()
    for j in j_values:
        if objection := line.changed({"j": j}).system.axis_objection():
            warn(f"What refers to the ideal cone is NaN. {objection}")
            return False
    return True


def require_known_functions(beam: Beam) -> None:
    """Refuse a user's function that is not known at every radius, as a wave passes through all."""
    for cutoff in beam.cutoffs:
        keeps_its_limit = cutoff.outer and cutoff.settled and not cutoff.restless
        if not keeps_its_limit:
            refusal = cutoff.refusal("and a wave passes through there")
            if not cutoff.lenient:
                raise refusal
            warn(str(refusal), AccuracyWarning)


def wave_phases(
    wave: Beam, outside: Outside, chosen: Array, tol: Array, solver: WaveSolver
) -> Phases:
    """Return the phases of one wave on one side of the gap.

    Args:
        wave: The beam, with the j of this wave.
        outside: The beam's energies, and the tails of its coefficients.
        chosen: The indices of the wanted energies in `outside`.
        tol: The tolerance in radians, for each wanted energy.
        solver: The method of propagation.
    """
    rows, p = np.empty((4, len(chosen))), outside.p[chosen]
    bands = np.floor(np.log(p.max() / p) / np.log(BAND))
    try:
        for index in np.unique(bands):
            with np.errstate(all="ignore"):
                members = bands == index
                band = _Band(wave, outside, chosen[members], tol[members])
                rows[:, members] = band.solve(solver)
    except (ConvergenceError, np.linalg.LinAlgError) as cause:
        raise ConvergenceError(
            f"The {solver.name} solver missed tol = {tol.min():g} for {wave}: {cause}."
        ) from None
    return Phases(*rows)


class _Band:
    """One partial wave, at energies that are close enough to share a mesh."""

    def __init__(self, beam: Beam, outside: Outside, chosen: Array, tol: Array) -> None:
        self.beam, self.tol = beam, tol
        self.energies, self.p = outside.energies[chosen], outside.p[chosen]
        #: Bounds the free wave's peak U² over its mean, which amplifies a neglected tail.
        self.peak = float(first_peak(beam.far_orbital))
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
            on_this_mesh = free.phase_shift(angles)[0][todo]
            change = on_this_mesh - latest[todo]
            latest[todo] = on_this_mesh
            phases[todo], errors[todo] = solver.best(on_this_mesh, change, changes[todo])
            changes[todo] = change
            todo = todo[~(errors[todo] <= MESH_BUDGET * self.tol[todo])]
            if not todo.size:
                rounding_and_tail, inherited_error = self._other_errors(free, angles, turns)
                errors += rounding_and_tail
                cone = np.full_like(phases, self.beam.cone_phase)
                return np.array([phases, cone, errors, errors + inherited_error])
        worst = todo[np.argmax(errors[todo])]
        raise ConvergenceError(
            f"at energy = {self.beam.sign * energies[worst]:.12g} it reached only "
            f"{errors[worst]:.1e} radians"
        )

    @property
    def _steps(self) -> Array:
        """The step in E of a finite difference, for each energy."""
        return STEP * np.maximum(np.abs(self.energies), self.p)

    def _other_errors(self, free: FreeWaves, angles: Array, turns: Array) -> tuple[Array, Array]:
        """Return the error from rounding and the tail, and the error inherited from the data.

        A change of the coefficients acts as one of E over the time τ = ∂δ/∂E that the wave spends
        inside the radius. A wave that passes through feels the mean of the local errors, and one
        that a resonance holds may feel the largest.

        Args:
            free: The solutions outside the core.
            angles: The Pruefer angle at the radius, for each energy.
            turns: The change of that angle as the energy rises by `_steps`.
        """
        beam, window = self.beam, self.window
        energies, steps, p = self.energies, self._steps, self.p
        (phases, turned), (tail_weight, _) = free.phase_shift(np.array([angles, angles + turns]))
        time_inside = np.abs(turned - phases) / steps
        at_higher_energy = self._free_waves(energies + steps).phase_shift(angles)[0]
        time_outside = np.abs(at_higher_energy - phases) / steps
        far_mass, _ = beam.far_away
        energy_scale = np.abs(energies) + abs(far_mass) + abs(beam.far_mass_squared) ** 0.5
        rounding = PHASE_ROUNDING * (10 + p * self.x + abs(beam.far_orbital))
        rounding += ENERGY_ROUNDING * energy_scale * (time_inside + time_outside)
        rounding_and_tail = rounding + self.tail * np.maximum(self.peak, tail_weight)
        if self.system.is_exact:
            return rounding_and_tail, np.zeros_like(rounding)

        narrowest = min(self.system.lengths.shortest, 1 / p.max()) / 4
        is_reached = window.decay < inherited.LIVE
        r = np.maximum(window.r[is_reached], narrowest)
        local = inherited.local_errors(self.enclosed, r, energies)
        largest = local.max(axis=1)
        mean = local @ np.gradient(r) / np.ptp(r) if np.ptp(r) else local[:, 0]
        passing_time = np.minimum(time_inside, 2 * self.radius * energy_scale / p)
        from_inside = np.minimum(2 * mean, largest) * passing_time
        from_inside += largest * (time_inside - passing_time)

        a_error, b_error = beam.background.cone_uncertainty()
        on_wider_cone = self._free_waves(energies, STEP).phase_shift(angles)[0]
        from_cone = a_error * np.abs(energies) * time_outside
        from_cone += 2 * b_error * np.abs(on_wider_cone - phases) / STEP
        return rounding_and_tail, from_inside + from_cone


def warn_if_limited(errors: Array, tol: float) -> None:
    """Warn if the error of any phase exceeds the tolerance."""
    worst = errors.max()
    if worst > tol:
        warn(phase_limit(worst, tol), AccuracyWarning)
