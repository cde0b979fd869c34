"""The solved levels of a particle on a spinning string.

A level's state is that of the static system with the level's own energy as the trial energy. So
each level has a static `Solution` of its own, which is made only if something needs it.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.levels import cutoffs, inherited
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.solve import require_no_unknown_wells
from vortex_spectra.levels.spinning import require_well_posed_levels
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.spinning import spinning_system
from vortex_spectra.particles.stationary import varies
from vortex_spectra.progress import progress_bar
from vortex_spectra.solvers.pruefer.scan import norm_factors
from vortex_spectra.solvers.system import Levels
from vortex_spectra.solvers.window import Window

#: A state reaches as far as it has decayed by less than exp(-REACH).
REACH = 12.0
#: The inherited error is bounded at a few anchor levels, whose indices grow by about this ratio.
ANCHOR_RATIO = 6
#: The others take the larger bound of the two beside them, times this.
BETWEEN_ANCHORS = 1.2


def make_solution(
    particle: Particle, levels: Levels, count: int | None, tol: float, window: Window | None = None
) -> Solution:
    """Return the kind of `Solution` that suits a particle."""
    if particle.needs_trial_energy:
        return SpinningSolution(particle, levels, count, tol)
    return Solution(particle, levels, count, tol, window)


class SpinningSolution(Solution):
    """Levels that share no system, and so no window and no mesh."""

    def __init__(self, particle: Particle, levels: Levels, count: int | None, tol: float) -> None:
        super().__init__(particle, levels, count, tol)
        self._statics: dict[int, Solution] = {}

    def static(self, index: int) -> Solution:
        """Return one level as the solution of its own static system."""
        if index not in self._statics:
            level = self.levels.take(slice(index, index + 1))
            particle = self.particle.at_energy(self.particle.sign * level.energy[0])
            self._statics[index] = Solution(particle, level, int(level.n[0]) + 1, self.tol)
            self._statics[index].claims_no_more_levels = False
        return self._statics[index]

    def chunks(self, most: int) -> Iterator[Solution]:
        if not len(self.levels.n):
            yield self
        yield from map(self.static, progress_bar(range(len(self.levels.n)), "states"))

    @cached_property
    def _anchors(self) -> Array:
        """The indices of a few levels that span them all, the first and the last among them."""
        count = len(self.levels.n)
        number = min(count, 2 + int(np.log(max(count, 1)) / np.log(ANCHOR_RATIO)))
        return np.unique(np.geomspace(1, max(count, 1), number).round().astype(int)) - 1

    @property
    def timelike_radius(self) -> float:
        if not varies(getattr(self.particle, "rotation", 0.0)):
            return np.nan
        if not len(self.levels.n):
            return self.particle.timelike_radius()
        windows = [self.static(i).window for i in self._anchors]
        return self.particle.timelike_radius(max(x.r[x.decay < REACH][-1] for x in windows))

    def _confirm(self) -> Array:
        require_well_posed_levels(self.particle, self.levels, self.count)
        count = len(self.levels.n)
        if not self.particle.user_data:
            return np.zeros(count)
        if self.claims_no_more_levels:
            cutoffs.require_known_edge(self.particle)
        for i in self._anchors:
            require_no_unknown_wells(self.particle, self.static(i).window)
        if not any(self.static(i).confirm()[0] for i in self._anchors):
            return np.zeros(count)
        return np.concatenate([part.confirm() for part in self.chunks(1)])

    def _errors_and_scales(self) -> tuple[Array, Array]:
        """Take a cheap bound for all levels, and a level's own state where that is too large."""
        (_, energy, error), particle = self.levels, self.particle
        scale, error = np.abs(energy), error + self.confirm()
        if particle.background.exact and not particle.user_data:
            error = error + particle.system.mapping_error * scale
        elif len(energy):
            error = error + self._interpolated_bound()
        for i in np.flatnonzero(~(error <= self.tol * scale)).tolist():
            (error[i],), (scale[i],) = self.static(i)._errors_and_scales()
        return error, scale

    def _interpolated_bound(self) -> Array:
        """Bound each inherited error without a state. It is NaN where a norm is not known."""
        anchors, index = self._anchors, np.arange(len(self.levels.n))
        bounds = np.concatenate(
            [
                inherited.bound_without_states(x.particle, x.window, x.levels.energy)
                for x in map(self.static, anchors)
            ]
        )
        # The nearest anchor on each side of each level.
        below = np.searchsorted(anchors, index, "right") - 1
        above = np.searchsorted(anchors, index, "left")
        with np.errstate(all="ignore"):
            factors = norm_factors(spinning_system(self.particle), self.levels)
        return BETWEEN_ANCHORS * np.maximum(bounds[below], bounds[above]) / np.abs(factors)

    def _spins(self) -> Array:
        return np.array([self.static(i)._spins()[0] for i in range(len(self.levels.n))])
