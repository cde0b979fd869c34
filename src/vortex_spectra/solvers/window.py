"""`Window`: the energies and radii within which the wanted levels live, as a solver gets them.

`energies.py` estimates the first, and `extent.py` the second. These estimates size each solver's
mesh and decide no digit. A solver counts the levels for itself, and measures what the ends of the
window cost it.

The energies run from a *floor* to a *ceiling*. p is the local wavenumber, and a *well* is a region
with p² > 0. `system.py` defines the components U and V and the coefficients ε±, m, `vector`, N and
B, whose eigenvalues are b.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array, running_integral
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.ends import Axis, End
from vortex_spectra.solvers.energies import BOUND_MARK, COUNT_MARK, Energies
from vortex_spectra.solvers.starts import Mesh, Starts
from vortex_spectra.solvers.system import RadialSystem

#: The window ends where a state at the ceiling has decayed by exp(-DECAY). Cutting it off there
#: moves a level by its density, exp(-2 DECAY) = 2e-15, which is rounding.
DECAY = 17.0
#: For a level near zero, a solver works to tol times this fraction of the estimated spacing, which
#: may be a few times the true one.
SPACING_FRACTION = 0.2
#: With a constant mass no level counts as near zero, unless there are two channels and it lies
#: below this fraction of `Window.magnitude`, whose rounding then takes its tenth digit.
NEAR_ZERO = 1e-3
#: The rate, per unit of ln r, beyond which the decay of a state need not be followed.
DEEP_RATE = 10.0
#: At a turning point a state varies as Ai(x) with x = (p²)'^(1/3) r, whose zeros are about π/1.5
#: apart. So that rate counts this many times.
AIRY = 1.5
#: A step of order six errs as (rate × step)⁷ times the density exp(-2 decay), so it might grow by
#: exp(2 decay/7). This linear discount at the window's ends, a factor of 2.5, stays below that.
DISCOUNT = 0.6
#: A state's weight within a small radius r is at most this times r over its extent.
WEIGHT_MARGIN = 30.0
#: A well that lies this much nearer to the axis than the window's outer end may have no bottom.
BOTTOMLESS = 1e-4
#: A state in such a well is taken to extend until it has decayed by the exponential of this.
FIRST_DECAY = 0.1
#: A mesh needs fewer steps than this for each node of a state. A longer one is following something
#: else, such as a deep barrier, and its cost is estimated before it is built.
NEEDED_STEPS = 10
#: Setting up a mesh costs as much as solving this many levels on it.
OVERHEAD = 20
#: Levels in separate wells are found by bisection, which costs this factor more.
BISECTION = 4
#: The cost is the mesh's radians, times the levels, times the channels squared. Past this it would
#: take more than about ten seconds, and the case is refused.
MAX_WORK = 2.5e6
#: A well that holds a level has p r above this.
LEAST_WELL_PHASE = 0.1


class WindowError(ConvergenceError):
    """A wanted level lies outside the window's energies."""


@dataclass(frozen=True, eq=False)
class Window:
    """Where the wanted states live, in energy and in radius.

    The paper integrates between fixed radii. We estimate them for each case, so that one solver
    serves states whose sizes differ by many orders of magnitude. Every array below has the axis [r]
    unless its comment says otherwise.
    """

    #: How many levels are wanted. None asks for all below the continuum.
    count: int | None
    #: The floor, the ceiling and the guesses.
    energies: Energies
    #: How far from the lower and from the upper continuum a returned level must lie.
    margins: tuple[float, float]
    #: Radii that span the window, and the coefficients there.
    r: Array
    m: Array
    vector: Array
    N: Array
    #: The squared local wavenumber p² = ε₊ε₋ - b², as [channel, r]: its largest value over the
    #: window's energies, and its value for the lowest level.
    p2: Array
    p2_lowest: Array
    #: ∫|p| dr from the nearest well. A state has fallen to exp(-decay) of its size in the well.
    decay: Array
    #: The index in r of the bottom of the deepest well, which is the paper's matching radius r_m.
    well: int
    #: The system's ends, or a barrier in place of one that the states do not reach.
    ends: tuple[End, End]
    #: The angles χ of `Survey.mixing_angles` at the two ends, as [end, channel].
    mixing_angles: Array
    #: What a narrow well far from the axis, or a state on a wall, adds to `magnitude`.
    extra_rounding: float
    #: Radii that resolve a state which clings to a wall, more tightly than the others vary.
    boundary_layers: Array

    @property
    def channels(self) -> int:
        return len(self.p2)

    @property
    def on_axis(self) -> bool:
        """Whether the states reach the axis. If not, they start inside a barrier or on a wall."""
        return isinstance(self.ends[0], Axis)

    def starts(self, system: RadialSystem, mesh: Mesh) -> Starts:
        """Return the boundary conditions at the first node of each side of a mesh."""
        return Starts(system, self.ends, mesh, self.mixing_angles)

    def scale(self, energy: Array, fraction: float = SPACING_FRACTION) -> Array:
        """Return the energy to which a tolerance is relative, for each level.

        That is |E|. But a level may lie near zero by a cancellation, and then has no relative
        accuracy. So the scale is at least this `fraction` of the spacing of the levels.
        """
        bounds = self.energies
        if not bounds.has_constant_mass:
            return np.maximum(np.abs(energy), fraction * bounds.spacing)
        if self.channels == 1:
            return np.abs(energy)
        spacing = (bounds.ceiling - bounds.floor) / (len(bounds.guesses) + 2)
        least = np.minimum(fraction * spacing, NEAR_ZERO * self.magnitude(energy))
        return np.maximum(np.abs(energy), least)

    def magnitude(self, energy: Array) -> Array:
        """Return the size of the terms that cancel in ε₋ = (E - vector)/N - m, for each level.

        Rounding leaves a level an absolute error of about 1e-14 times this. For the paper's
        oscillator it is |E|.
        """
        if self.energies.has_constant_mass and self.channels == 1:
            return self._thin_ring_factor * np.abs(energy) + self.extra_rounding
        terms = np.abs(energy) + self._potentials_in_well + self.energies.spacing
        return self._thin_ring_factor * terms + self.extra_rounding

    @cached_property
    def _thin_ring_factor(self) -> float:
        """Return the factor by which a thin ring magnifies the rounding of a level.

        The level goes as 1/width. A mesh in ln r places each wall only to 1e-16 (1 + |ln r|) of its
        radius, and so the width has that error times radius/width. A solver allows 1e-14 of the
        magnitude, so dividing by 40 leaves a margin of 2.5 for the two walls.
        """
        if not all(end.is_wall for end in self.ends):
            return 1.0
        inner, outer = self.r[[0, -1]]
        return float(1 + outer / (outer - inner) * (1 + abs(np.log(outer))) / 40)

    @cached_property
    def _potentials_in_well(self) -> float:
        """Return |vector| + N |m| in the well.

        A smoothed pole makes a very deep well that is very near the axis. A state has only about
        the fraction r/extent of its weight there, and feels the rounding in that proportion.
        """
        at, reached = self.well, self.r[self.p2_lowest.max(axis=0) > 0]
        if self.on_axis and self.r[at] < BOTTOMLESS * self.r[-1]:
            # On the edge of a fall to the centre the well has no bottom. The lowest state then has
            # no turning point either, and reaches at least as far as it has hardly decayed.
            rate = np.sqrt(np.maximum(-self.p2_lowest.max(axis=0), 0))
            is_undecayed = running_integral(rate, self.r) < FIRST_DECAY
            reached = np.append(reached, self.r[is_undecayed])
        fraction = min(WEIGHT_MARGIN * self.r[at] / reached.max(initial=self.r[at]), 1)
        return float(fraction * (abs(self.vector[at]) + self.N[at] * abs(self.m[at])))

    def guess(self, n: Array) -> Array:
        """Return the semiclassical estimates of the levels with the labels n."""
        return self.energies.guesses.take(n - self.energies.first, mode="clip")

    def inner_bounds(self) -> Array:
        """Return the two energies at which a solver counts the levels.

        Beside a continuum the floor or the ceiling lies `BOUND_MARK` margins from its edge, and the
        count is made farther in, at `COUNT_MARK` margins. A level that was counted on one mesh then
        lies inside the window on every other.
        """
        bounds = self.energies
        low, high, fraction = bounds.floor, bounds.ceiling, COUNT_MARK - BOUND_MARK
        if bounds.open_below:
            low += fraction * self.margins[0]
        if bounds.open_above:
            high -= fraction * self.margins[1]
        return np.array([low, high])

    def wanted(self, below_floor: int, below_ceiling: int) -> Array:
        """Return the labels of the levels to find, given how many lie below each of `inner_bounds`.

        Raises:
            WindowError: A wanted level lies outside the window.
        """
        first = max(below_floor, 0)
        if first and not self.energies.open_below:
            raise WindowError
        if self.count is not None and first + self.count <= below_ceiling:
            return np.arange(first, first + self.count)
        if not self.energies.open_above:
            raise WindowError
        return np.arange(first, below_ceiling)

    def stretch(self) -> float:
        """Return the factor by which shooting multiplies V. It is ε₊/p in the well, and at least 1.

        For a heavy particle V is smaller than U by p/ε₊. The angle θ would then rest near a
        multiple of π, and jump from one to the next. With V stretched to the size of U, it turns at
        the even rate p. The nodes of U, and so the levels, are unchanged.
        """
        at = self.well
        plus = (self.energies.ceiling - self.vector[at]) / self.N[at] + self.m[at]
        return float(max(plus / self.wavenumber, 1))

    @cached_property
    def wavenumber(self) -> float:
        """The largest p at the bottom of the well, or the least that could hold a level there."""
        largest = np.sqrt(np.abs(self.p2[:, self.well]).max())
        return float(max(largest, LEAST_WELL_PHASE / self.r[self.well]))

    def scaled_radii(self, core_radius: float) -> Array:
        """Return r over the shortest length of the problem, but at most 1, as [r].

        Well inside that length the coefficients are nearly powers of r, so a mesh can thin out.
        """
        inverse_length = max(1 / core_radius, self.wavenumber, 1 / self.r[self.well])
        return np.minimum(self.r * inverse_length, 1)

    def log_rate(self, shooting: bool = True) -> Array:
        """Return the rate per unit of ln r at which any wanted state turns or decays, as [r].

        At a turning point p vanishes, and the rate is that of the Airy function, (p²)'^(1/3).
        Deep in a barrier the state is too small to affect E, so the rate is discounted there.
        Shooting must follow every solution that decays: in the faster channel, and at the lowest
        level's energy. A polynomial basis copes with any rate of decay, and passes
        `shooting=False`.
        """
        signed = self.r**2 * self.p2.max(axis=0)
        airy = np.cbrt(np.abs(signed[1:] - signed[:-1]) / np.log(self.r[1:] / self.r[:-1]))
        squares = np.abs(signed)
        if shooting:
            lowest = np.minimum(self.r**2 * np.abs(self.p2_lowest.max(axis=0)), DEEP_RATE**2)
            squares = np.maximum(self.r**2 * np.abs(self.p2).max(axis=0), lowest)
        rate = np.maximum(np.sqrt(squares), AIRY * np.concatenate([airy, airy[-1:]]))
        discounted = rate * (1 - DISCOUNT * self.decay / DECAY)
        return np.where(self.decay < DECAY, discounted, np.minimum(rate, DEEP_RATE))

    def with_rims(self, breakpoints: Array) -> Array:
        """Add to the breakpoints the rims of any deep barrier between two wells.

        A rim is the radius at which the states have died out. A step in the barrier may be very
        long. Unless it ends on the rim, it cuts off a state's tail on every mesh alike, and no
        refinement shows the loss. The radii of a wall's boundary layer are added for the same
        reason.
        """
        live = self.decay < DECAY
        if live[1:-1].all() and not self.boundary_layers.size:
            return breakpoints
        is_rim = ~live[1:-1] & (live[:-2] | live[2:])
        rims = np.append(self.r[1:-1][is_rim], self.boundary_layers)
        # A rim that nearly coincides with a breakpoint would leave a sliver of a step.
        is_apart = (np.abs(rims[:, None] / breakpoints - 1) > 1e-6).all(axis=1)
        return np.union1d(breakpoints, rims[is_apart])

    def log_edges(self, density: Array, breakpoints: Array) -> Mesh:
        """Return the nodes in ln r of a mesh for shooting, from each end to the well.

        Args:
            density: The steps for each unit of ln r, at the window's radii.
            breakpoints: Radii that must be nodes.

        Raises:
            ConvergenceError: Solving on this mesh would take more than about ten seconds.
        """
        t, breakpoints = np.log(self.r), self.with_rims(breakpoints)
        steps = running_integral(density, t)
        levels = len(self.energies.guesses)
        if steps[-1] > NEEDED_STEPS * (levels + OVERHEAD):
            phase = running_integral(self.log_rate(), t)[-1]
            cost = BISECTION if (self.decay[1:-1] >= DECAY).any() else 1
            if cost * phase * (levels + OVERHEAD) * self.channels**2 > MAX_WORK:
                raise ConvergenceError(
                    f"its mesh would follow {phase:.0f} radians or decay lengths, which takes too "
                    "long. The states spread far into the barrier of the other channel, or through "
                    "the continuum of the other branch"
                )
        sides = []
        for first, last in ((0, self.well), (self.well, -1)):
            count = int(steps[last] - steps[first]) + 1
            marks = steps[first] + (steps[last] - steps[first]) / count * np.arange(count + 1)
            edges = np.interp(marks, steps, t)
            if breakpoints.size:
                inside = breakpoints[(breakpoints > self.r[first]) & (breakpoints < self.r[last])]
                edges = np.union1d(edges, np.log(inside))
            sides.append(edges)
        return sides[0], sides[1][::-1]
