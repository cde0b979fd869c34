"""The levels of the same particle on the ideal cone, against which a shift is measured.

The ideal cone is the string's far field continued to the axis: the lapse N = a and the
circumference L = b r. Each level on the string is paired with its *counterpart* there, which is
usually the level with the same label n. U and V are the two components of a state, and the one
with the lower power of r is said to *lead* on the axis.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.levels.boost import boosted_levels
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import clear_of_continuum, run_solver
from vortex_spectra.solvers.pruefer import solver as pruefer
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: Below this relative error of a and b, their effect on a level is estimated and not measured.
NEGLIGIBLE = 1e-11
#: The relative rounding of a closed form.
ROUNDING = 1e-15


class ConeLevels(NamedTuple):
    """The counterpart of each level. It is NaN where the cone binds none, or is refused."""

    energy: Array
    error: Array
    #: Why some level has no counterpart, if the cone was refused or the pairing is unclear, or "".
    refusal: str = ""


class ConeComparison:
    """Finds the counterparts of a particle's `levels`, to the relative error `tol`.

    In the methods, `ideal` is the same particle on a cone, and all arrays have the shape [level].
    The subclass in `spinning.py` overrides `_upper_leads` and `_solve` for a spinning string.
    """

    def __init__(self, particle: Particle, levels: Levels, tol: float) -> None:
        self.particle, self.levels, self.tol = particle, levels, tol

    def counterparts(self) -> ConeLevels:
        """Return the counterpart of each level, with an error that includes that of a and b."""
        particle, levels = self.particle, self.levels
        nothing = np.full(len(levels.n), np.nan)
        if not (particle.has_counterpart and len(levels.n)):
            return ConeLevels(nothing, nothing)
        try:
            ideal = particle.on_cone()
            if ideal is particle and not ideal.system.has_closed_form:
                return ConeLevels(levels.energy, np.zeros_like(levels.energy))
            n = levels.n - self._core_levels(ideal)
            cone = self._solve(ideal, n, levels.energy)
            return cone._replace(error=cone.error + self._inherited_error(n, cone.energy))
        except (InputError, ConvergenceError) as cause:
            # The cone's sharper axis may let the particle fall, or leave its state undetermined.
            # And a formula that names the background may have no meaning there.
            return ConeLevels(nothing, nothing, str(cause))

    def _core_levels(self, ideal: Particle) -> Array | int:
        """Return how many levels the string's core holds that the thin line does not.

        A flux tube holds one if U leads on the string's axis and V on the cone's. That level is
        n = 0, and level n of the string is then compared with level n - 1 of the cone.
        """
        if self.particle.system.inner.is_wall:
            return 0
        holds_level = self._upper_leads(self.particle) & ~self._upper_leads(ideal)
        return np.asarray(holds_level.sum(axis=-1))

    def _upper_leads(self, particle: Particle) -> Array:
        """Tell whether U leads on a particle's axis, as [..., channel]."""
        return np.array(particle.system.axis.upper_leads)

    def _solve(self, ideal: Particle, n: Array, guesses: Array) -> ConeLevels:
        """Return the levels with the labels n on a cone, given a guess at each or NaN."""
        return _static_levels(ideal, n, guesses, self.tol)

    def _inherited_error(self, n: Array, energy: Array) -> Array:
        """Return how far the errors of a and b move the cone's levels n, which lie at `energy`."""
        string = self.particle.background
        (a, b), (a_error, b_error) = (string.a, string.b), string.cone_uncertainty()
        if max(a_error, b_error) < NEGLIGIBLE:
            return (a_error + b_error) * np.abs(energy)
        error = np.zeros(len(n))
        for cones in (
            [(a * (1 + a_error), b), (a / (1 + a_error), b)],
            [(a, b * (1 + b_error)), (a, b / (1 + b_error))],
        ):
            moved = np.full((2, len(n)), np.nan)
            for row, cone in zip(moved, cones, strict=True):
                # On the edge of a fall to the centre only one of the two cones has levels.
                with suppress(InputError):
                    ideal = self.particle.on_cone(Cone(*cone, string.winding))
                    row[:] = self._solve(ideal, n, energy).energy
            error += np.fmax(*np.abs(moved - energy))
        return error


def _static_levels(ideal: Particle, n: Array, guesses: Array, tol: float) -> ConeLevels:
    """Return the levels n on a cone: in closed form, by a boost, or else by shooting.

    Args:
        ideal: The particle on the cone.
        n: The labels. A negative one has no level.
        guesses: The energy on the string that goes with each label, or NaN.
        tol: The relative error to meet.
    """
    if ideal.system.has_closed_form:
        ideal.system.require_regular_axis()
        energy = ideal.system.cone_energies(np.where(n < 0, np.nan, n))
        return ConeLevels(energy, ROUNDING * np.abs(energy))
    ideal.require_well_posed()
    if not ((n >= 0).any() and ideal.system.gap.exists):
        return ConeLevels(*np.full((2, len(n)), np.nan))

    def at_rest(particle: Particle, count: int) -> Levels:
        labels = np.arange(count)
        energy, error, _ = _static_levels(particle, labels, np.full(count, np.nan), tol)
        return Levels(labels, energy, error)

    boosted = boosted_levels(ideal, int(n.max()) + 1, at_rest)
    return with_labels(boosted.levels if boosted else _by_shooting(ideal, n, guesses, tol), n)


def _by_shooting(ideal: Particle, n: Array, guesses: Array, tol: float) -> Levels:
    """Solve a static cone. The real string's levels are better guesses than semiclassical ones."""

    def from_guesses(system: RadialSystem, window: Window, tol: float) -> Levels:
        bounds, start = window.energies, guesses[n >= 0]
        is_inside = (start > bounds.floor) & (start < bounds.ceiling)
        if len(start) == len(bounds.guesses) and is_inside.all():
            window = replace(window, energies=bounds._replace(guesses=start))
        return pruefer.solve(system, window, tol)

    levels = run_solver(ideal.system, int(n[-1]) + 1, tol, "pruefer", from_guesses)[0]
    return clear_of_continuum(ideal.system, levels)


def with_labels(levels: Levels, n: Array) -> ConeLevels:
    """Return the energy and error for each label n, or NaN. Repeated labels pair up in order."""
    remaining: dict[int, list[int]] = {}
    for index, label in enumerate(levels.n.tolist()):
        remaining.setdefault(label, []).append(index)
    chosen = [remaining[label].pop(0) if remaining.get(label) else -1 for label in n.tolist()]
    # The index -1 picks the NaN that is appended here.
    energy, error = (np.append(x, np.nan)[chosen] for x in (levels.energy, levels.error))
    return ConeLevels(energy, error)
