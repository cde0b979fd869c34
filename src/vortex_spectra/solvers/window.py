"""The energies and radii within which the wanted levels live.

Level n lies near the energy at which the action ∫p dr of `survey.py` equals π n + θ_L - θ_R,
where the two angles are those of (U, V) on the axis and far away (Bohr and Sommerfeld's rule).
Outside the wells a state decays as exp(-∫|p| dr), which says where a mesh may end.

These estimates size each solver's mesh and decide no digit. A solver counts the levels for
itself, and measures what the ends of the window cost it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, running_integral, subdivide
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.limits import MAX_LEVELS
from vortex_spectra.solvers.ends import Axis, Barrier, End, Wall
from vortex_spectra.solvers.starts import Mesh, Starts
from vortex_spectra.solvers.survey import Survey, first_grid
from vortex_spectra.solvers.system import RadialSystem

#: The window ends where a state at the ceiling has decayed by exp(-DECAY). Cutting it off there
#: moves a level by its density, exp(-2 DECAY) = 2e-15, which is rounding.
DECAY = 17.0
#: Or else so near the axis that the series used there shifts a level by about this share.
AXIS_ERROR = 1e-14
#: Levels are returned if they lie at least this far, relatively, from a continuum. It is a little
#: under the 1e-6 that the manual promises, so that rounding drops no promised level.
EDGE_MARGIN = 0.99e-6
#: Three marks lie within that margin, as shares of it from the continuum: the window's bound, the
#: energy at which a solver counts the levels, and at 1 the last level that is returned. The gaps
#: between them exceed the error of a coarse mesh, so every mesh brackets what was counted.
BOUND_MARK, COUNT_MARK = 0.7, 0.85
#: A step of the survey may span this many radians or decay lengths, which is about one wavelength,
#: and p times the step may change by the second number. The trapezoidal action is then good to a
#: fraction of a level.
STEP_PHASE, STEP_CHANGE = 7.0, 0.9
#: A step is cut into at most this many parts at once, in at most this many rounds.
MOST_PARTS, MAX_REFINEMENTS = 16, 40
#: For a level near zero, a solver works to tol times this share of the estimated spacing, which
#: may be a few times the true one.
SPACING_SHARE = 0.2
#: With a constant mass no level counts as near zero, unless there are two channels and it lies
#: below this share of `Window.magnitude`, whose rounding then takes its tenth digit.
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
#: The depths at which a wall's layer is cut, in decay lengths.
LAYER = np.append(1.2 * np.arange(1, 5), 6 * 1.25 ** np.arange(9))
MAX_STEPS = 150_000
#: A level's own nodes need fewer steps than this. A longer mesh is refused past this many radians
#: times levels times channels squared, which take some 5,000 bare calls. Carrying a mesh at all
#: costs as much as 20 levels. Levels in separate wells need bisection, which costs a factor more.
NEEDED_STEPS, MAX_WORK, BISECTION = 10, 2.5e6, 4


class WindowError(ConvergenceError):
    """A wanted level lies outside the window's energies."""


class Energies(NamedTuple):
    #: Bounds on the wanted levels, and whether a continuum is what sets each.
    floor: float
    ceiling: float
    open_below: bool
    open_above: bool
    #: A semiclassical guess at each level from `first` on.
    first: int
    guesses: Array
    #: The spacing of the levels nearest to E = 0, and whether m is constant and the vector
    #: potential zero, so that E keeps all its digits however small it is.
    spacing: float
    gapped: bool


@dataclass(frozen=True, eq=False)
class Window:
    #: How many levels are wanted. None asks for all below the continuum.
    count: int | None
    energies: Energies
    #: How far from the lower and from the upper continuum a returned level must lie.
    margins: tuple[float, float]
    #: Radii that span the window, and the coefficients there.
    r: Array
    m: Array
    vector: Array
    N: Array
    #: As [channel, r]: the largest p² in the window's energies, and p² of the lowest level.
    p2: Array
    p2_lowest: Array
    #: ∫|p| dr from the nearest well, in the channel that decays the slowest.
    decay: Array
    #: The index in r of the bottom of the deepest well.
    well: int
    #: The system's ends, or a barrier in place of one that the states do not reach.
    ends: tuple[End, End]
    #: The angles χ of `Survey.tilts` at the two ends, as [end, channel].
    tilts: Array
    #: The rounding that a narrow well far from the axis adds to `magnitude`.
    blur: float
    #: Radii that resolve a state which clings to a wall, more tightly than the others vary.
    layers: Array

    @property
    def on_axis(self) -> bool:
        return isinstance(self.ends[0], Axis)

    def starts(self, system: RadialSystem, mesh: Mesh) -> Starts:
        return Starts(system, self.ends, mesh, self.tilts)

    def scale(self, energy: Array, share: float = SPACING_SHARE) -> Array:
        """Return what a tolerance is relative to: |E|, or near zero the spacing of the levels."""
        bounds = self.energies
        if not bounds.gapped:
            return np.maximum(np.abs(energy), share * bounds.spacing)
        if len(self.p2) == 1:
            return np.abs(energy)
        spacing = (bounds.ceiling - bounds.floor) / (len(bounds.guesses) + 2)
        least = np.minimum(share * spacing, NEAR_ZERO * self.magnitude(energy))
        return np.maximum(np.abs(energy), least)

    def magnitude(self, energy: Array) -> Array:
        """Return the size of the terms that cancel in ε₋, with which rounding scales."""
        if self.energies.gapped and len(self.p2) == 1:
            return self._thinness * np.abs(energy) + self.blur
        return self._thinness * (np.abs(energy) + self._terms + self.energies.spacing) + self.blur

    @cached_property
    def _thinness(self) -> float:
        """Return how much the rounding of ln r at its walls magnifies that of a thin ring.

        A level goes as 1/width, and ln r holds each wall to 1e-16 (1 + |ln r|) of its radius.
        That is this share of the 1e-14 that the solvers allow for rounding.
        """
        inner, outer = self.r[[0, -1]]
        is_ring = all(end.is_fixed for end in self.ends)
        return float(1 + is_ring * outer / (outer - inner) * (1 + abs(np.log(outer))) / 40)

    @cached_property
    def _terms(self) -> float:
        """Return |vector| + N |m| in the well.

        A smoothed pole makes a very deep well that is very near the axis. A state has only about
        the share r/extent of its weight there, and feels the rounding in that proportion.
        """
        at, reached = self.well, self.r[self.p2_lowest.max(axis=0) > 0]
        share = min(WEIGHT_MARGIN * self.r[at] / reached.max(initial=self.r[at]), 1)
        return float(share * (abs(self.vector[at]) + self.N[at] * abs(self.m[at])))

    def guess(self, n: Array) -> Array:
        return self.energies.guesses.take(n - self.energies.first, mode="clip")

    def inner_bounds(self) -> Array:
        """Return the energies at which to count: far enough inside for every mesh to agree."""
        bounds = self.energies
        inset = [bounds.open_below * self.margins[0], -self.margins[1] * bounds.open_above]
        return np.array([bounds.floor, bounds.ceiling]) + (COUNT_MARK - BOUND_MARK) * np.array(
            inset
        )

    def wanted(self, below_floor: int, below_ceiling: int) -> Array:
        """Return the labels of the levels to find, from a solver's counts at the two bounds."""
        first = max(below_floor, 0)
        if first and not self.energies.open_below:
            raise WindowError
        if self.count is not None and first + self.count <= below_ceiling:
            return np.arange(first, first + self.count)
        if not self.energies.open_above:
            raise WindowError
        return np.arange(first, below_ceiling)

    def stretch(self) -> float:
        """Return ε₊/p in the well. With V multiplied by this, the phase turns evenly there."""
        at = self.well
        plus = (self.energies.ceiling - self.vector[at]) / self.N[at] + self.m[at]
        return float(max(plus / self.wavenumber, 1))

    @cached_property
    def wavenumber(self) -> float:
        """Return the largest p in the well. One that holds a level has p r > 0.1 at least."""
        return float(max(np.sqrt(np.abs(self.p2[:, self.well]).max()), 0.1 / self.r[self.well]))

    def log_rate(self, shooting: bool = True) -> Array:
        """Return the rate, per unit of ln r, at which any wanted state turns or decays.

        At a turning point p vanishes, and the rate is that of the Airy function, (p²)'^(1/3).
        Deep in a barrier the state is too small to affect E, so the rate is discounted there.
        Shooting must follow every solution that decays: in the faster channel, and at the lowest
        level's energy. A polynomial basis copes with any rate of decay.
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

    def with_rims(self, joints: Array) -> Array:
        """Add to the joints the radii at which the states die out in a barrier between two wells.

        A step in the barrier may be very long. Unless it ends there, it cuts off a state's tail
        on every mesh alike, and no refinement shows the loss. The same goes for a wall's layer.
        """
        live = self.decay < DECAY
        if live[1:-1].all() and not self.layers.size:
            return joints
        rims = np.append(self.r[1:-1][~live[1:-1] & (live[:-2] | live[2:])], self.layers)
        return np.union1d(joints, rims[(np.abs(rims[:, None] / joints - 1) > 1e-6).all(axis=1)])

    def log_edges(self, density: Array, joints: Array) -> Mesh:
        """Return meshes in ln r from each end to the well, at `density` steps per unit."""
        t, joints = np.log(self.r), self.with_rims(joints)
        steps = running_integral(density, t)
        count = len(self.energies.guesses)
        if steps[-1] > NEEDED_STEPS * (count + 20):
            phase = running_integral(self.log_rate(), t)[-1]
            cost = BISECTION if (self.decay[1:-1] >= DECAY).any() else 1
            if cost * phase * (count + 20) * len(self.p2) ** 2 > MAX_WORK:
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
            if joints.size:
                inside = joints[(joints > self.r[first]) & (joints < self.r[last])]
                edges = np.union1d(edges, np.log(inside))
            sides.append(edges)
        return sides[0], sides[1][::-1]


def find_window(system: RadialSystem, count: int | None, spare: int = 2) -> Window:
    """Return the window that holds `count` levels, with about `spare` more above them."""

    def choose(survey: Survey, tilts: tuple[Array, Array]) -> Energies:
        inner_angles = system.inner.typical_angles(tilts[0][:, 0])
        offset = (inner_angles - system.outer.typical_angles(tilts[1][:, -1])).sum()
        return _choose_energies(system, survey, count, spare, float(offset), edge_margins(system))

    return _window(system, count, choose)


def wave_window(system: RadialSystem, energies: Array) -> Window:
    """Return the window of waves with these energies, which are read at a fixed outer end."""
    floor, ceiling = float(energies.min()), float(energies.max())
    bounds = Energies(floor, ceiling, False, False, 0, np.array([floor]), abs(ceiling), False)
    window = _window(system, None, lambda *_: bounds)
    return replace(window, well=len(window.r) - 1)


def _window(
    system: RadialSystem,
    count: int | None,
    choose: Callable[[Survey, tuple[Array, Array]], Energies],
) -> Window:
    # With k the largest wavenumber, the series on the axis misses the angle θ by (kr)², where the
    # density is (kr)^(2·power) of its peak. Their product is AXIS_ERROR at kr = fraction.
    fraction = AXIS_ERROR ** (1 / (2 + 2 * min(system.inner.power, 0.5)))
    # Level n has k ≲ n/length, and a deep well adds a factor of some tens.
    r = first_grid(system, fraction * system.lengths[0] / (30 + (count or 0)))
    for _ in range(MAX_REFINEMENTS):
        survey = Survey(system, r)
        tilts = survey.tilts()
        energies = choose(survey, tilts)
        p2 = survey.p2(energies.ceiling)
        if not energies.gapped:
            p2 = np.maximum(p2, survey.p2(energies.floor))
        slowest = p2.max(axis=0)
        well = _deepest_well(survey, slowest, energies.ceiling)
        wells = survey.wells(-np.inf if energies.gapped else energies.floor, energies.ceiling)
        wells[well] = True
        wells[0] |= system.inner.binds
        wells[-1] |= system.outer.binds
        decay = _decay(survey, slowest, wells)
        parts = _parts_needed(survey, slowest, decay)
        if parts is None:
            break
        if parts.sum() > MAX_STEPS:
            raise ConvergenceError("its states have too many oscillations")
        r = subdivide(r, parts)
    else:
        raise ConvergenceError("its wells are too narrow for floating point to resolve")
    if not (decay[-1] >= DECAY or system.outer.is_fixed):
        raise ConvergenceError("the states do not decay within any radius that was tried")
    inner, outer = np.flatnonzero(decay < DECAY)[[0, -1]]
    wavenumber = max(1 / system.lengths[0], math.sqrt(max(slowest[well], 0)))
    axis = int(np.searchsorted(r, fraction / wavenumber)) - 1
    first = 0 if system.inner.is_fixed else max(min(max(inner - 1, axis), well - 1), 0)
    last = min(outer + 1, len(r) - 1)
    kept = slice(first, last + 1)
    layers, blur = _wall_layers(system, survey, wavenumber, r[last] - r[first])
    # In one channel with a constant mass, the level of such a state is M to all its digits.
    blur *= system.channels > 1 or not energies.gapped
    return Window(
        count=count,
        energies=energies,
        margins=edge_margins(system),
        r=r[kept],
        m=survey.m[kept],
        vector=survey.vector[kept],
        N=survey.N[kept],
        p2=p2[:, kept],
        p2_lowest=survey.p2(energies.guesses[0])[:, kept],
        decay=decay[kept],
        well=min(max(well - first, 1), last - first - 1),
        ends=(system.inner if decay[first] < DECAY else Barrier(1), system.outer),
        tilts=np.array([tilts[0][:, first], tilts[1][:, last]]),
        blur=blur + _blur(survey, wells),
        layers=layers,
    )


def _wall_layers(
    system: RadialSystem, survey: Survey, wavenumber: float, span: float
) -> tuple[Array, float]:
    """Return `Window.layers`, and the rounding of such a state's level in units of 1e-14.

    A state clings to a wall that sets V = 0, or to one at which the mass is negative.
    """
    layers, blur = np.empty(0), 0.0
    for end, at in ((system.inner, 0), (system.outer, -1)):
        if isinstance(end, Wall) and (not end.angle or survey.m[at] < 0):
            height = float(survey.half_gap[:, at].max())
            if (rate := height / survey.N[at]) > 2 * wavenumber:
                depths = LAYER[rate * span / 2.1 > LAYER] / rate
                layers = np.append(layers, end.radius + end.side * depths)
            blur += 0.05 * height * (not end.angle)
    return layers, blur


def _blur(survey: Survey, wells: Array) -> float:
    """Return the rounding of b at a zero that holds a narrow well, in units of 1e-14.

    That is 1e-16 r |b'|, of which a fifth is left after averaging over the state. The well's width
    is |b'|^-½, and it counts as narrow below a hundredth of its radius.
    """
    at = np.flatnonzero((survey.crossings & wells)[:-1])
    slopes = np.abs(survey.b[:, at + 1] - survey.b[:, at]).max(axis=0) / survey.widths[at]
    r = survey.r[at]
    return float(2e-3 * (survey.N[at] * r * slopes)[r * r * slopes > 1e4].max(initial=0))


def edge_margins(system: RadialSystem) -> tuple[float, float]:
    """Return how far from the lower and from the upper continuum a returned level must lie."""
    # The margin is relative to the edge's energy, kept between 1/100 and 1 of half the gap.
    half = (system.gap.upper - system.gap.lower) / 2
    if half == np.inf:
        half = 1 / system.lengths[0]
    lower, upper = (EDGE_MARGIN * min(max(abs(edge), half / 100), half) for edge in system.gap)
    return lower, upper


def binds_without_end(system: RadialSystem) -> bool:
    """Tell whether infinitely many levels lie below the continuum, as under a Coulomb tail.

    They do if r²p² at the continuum's edge is still positive and growing far away.
    """
    if not (system.gap.is_open and np.isfinite(system.gap.upper)):
        return False
    survey = Survey(system, system.lengths[1] * np.array([1e3, 1e4]))
    near, far = (survey.r**2 * survey.p2(system.gap.upper)).max(axis=0)
    return bool(far > max(2 * near, 1))


def _choose_energies(
    system: RadialSystem,
    survey: Survey,
    count: int | None,
    spare: int,
    offset: float,
    margins: tuple[float, float],
) -> Energies:
    lowest = system.gap.lower + BOUND_MARK * margins[0]
    highest = system.gap.upper - BOUND_MARK * margins[1]
    # Two channels give two ladders, whose merged levels lie half a rung below the summed rule.
    offset -= np.pi * (system.channels - 1) / 2

    def levels_below(energy: float) -> int:
        return max(int((survey.action(np.array([energy]))[0] - offset) / np.pi), 0)

    bottom = float(survey.upper.min())
    first = levels_below(lowest) if bottom < lowest else 0
    if count is None and highest == np.inf:
        raise InputError(
            "levels=None asks for all levels below the continuum, but this fermion is confined, "
            "and has infinitely many. Give their number."
        )
    if count is None and (count := levels_below(highest) - first + 2) > MAX_LEVELS + 2:
        raise InputError(
            f"About {count} levels lie below the continuum, and at most {MAX_LEVELS} can be "
            "found at once. Give their number."
        )
    # The action is inverted at each wanted level, and at two more values. The first gives the
    # ceiling, `spare` levels higher (one more for two channels) and midway between two levels.
    # The second lies π above the action at E = 0, and gives the spacing there.
    n = np.arange(first, first + (count or 0) + 2.0)
    n[-2] += spare + system.channels - 1.5
    wanted = np.maximum(np.pi * n + offset, 0)
    wanted[-1] = np.pi + (survey.action(np.zeros(1))[0] if bottom < 0 else 0)
    found = survey.invert_action(wanted, highest)
    guesses, ceiling, spacing = found[:-2], float(found[-2]), float(found[-1])
    # Where E < vector + N m everywhere, ε₋ < 0 keeps the phase from reaching any level.
    rest = survey.vector + survey.N * survey.m
    least, open_above = float(rest.min()), ceiling == highest
    if least >= highest:
        # Nothing is bound. A count at any energy well inside the gap will confirm that, and 1e5
        # margins are a tenth of the way down from the edge.
        least = ceiling = highest - 1e5 * margins[1]
    gapped = least > 0 and not (survey.vector.any() or (survey.m != survey.m[0]).any())
    span = ceiling - bottom if bottom < ceiling else max(ceiling - least, margins[1])
    # A level may lie exactly at `least`, as the threshold state does, so the floor is a few percent
    # of the span lower, and more with each retry. It stays positive if `least` is.
    floor = least - min(0.01 * spare**2 * span, least / 2 if least > 0 else np.inf)
    if not open_above or lowest == -np.inf:
        # An attractive Coulomb term sends `rest` to -∞ on the axis, and with it that floor. A
        # better one lies `spare`/2 spans below `rest` in the deepest well. If a level lies lower
        # still, the solver's count shows it, and the window is widened.
        near = min(float(rest[np.argmin(survey.upper.min(axis=0))]), ceiling)
        # A state on a wall may lie as low as `rest` there.
        near = min([near, *rest[[0, -1]][[system.inner.is_fixed, system.outer.is_fixed]]])
        floor = max(floor, near - spare / 2 * span)
    floor = max(floor, lowest)
    for end, at in ((system.inner, 0), (system.outer, -1)):
        if isinstance(end, Wall) and not end.angle and not first:
            # With V = 0 on a wall, U = exp(-∫B dr) may cling to it, and the action misses that.
            guesses[:1] = np.minimum(guesses[:1], rest[at])
    inset = (ceiling - floor) * 1e-9
    guesses = np.minimum(np.maximum(guesses, floor + inset), ceiling - inset)
    spacing = spacing - max(bottom, 0) if spacing > max(bottom, 0) else ceiling - floor
    return Energies(floor, ceiling, floor == lowest, open_above, first, guesses, spacing, gapped)


def _deepest_well(survey: Survey, p2: Array, ceiling: float) -> int:
    """Return the bottom of `upper`, or without any well the place that comes nearest to one."""
    heights = survey.upper.min(axis=0)
    if heights.min() < ceiling:
        return int(np.argmin(heights))
    return int(np.argmax(p2 * survey.r**2))


def _decay(survey: Survey, p2: Array, wells: Array) -> Array:
    """Return ∫|p| dr from the nearest well.

    Outwards a state may fall more slowly than that by one power of r, which matters when it is
    barely bound. So one power is taken off on that side.
    """
    rate = np.sqrt(np.maximum(-p2, 0))
    depths = np.zeros((2, len(rate)))
    rates = np.array([rate, np.maximum(rate - 1 / survey.r, 0)])
    # The smaller rate of each step's two ends never overstates the decay. One step counts for at
    # most 2 DECAY, or a huge term would round away all that follows it in the sum.
    steps = np.minimum(rates[:, 1:], rates[:, :-1]) * survey.widths
    np.cumsum(np.minimum(steps, 2 * DECAY), axis=1, out=depths[:, 1:])
    inwards, outwards = depths
    ahead = np.minimum.accumulate(np.where(wells, inwards, np.inf)[::-1])[::-1]
    behind = np.maximum.accumulate(np.where(wells, outwards, -np.inf))
    return np.minimum(ahead - inwards, outwards - behind)


def _parts_needed(survey: Survey, p2: Array, decay: Array) -> Array | None:
    """Return into how many parts to cut each step, if p is not yet resolved where states live."""
    p = np.copysign(np.sqrt(np.abs(p2)), p2)
    phase = np.maximum(np.abs(p[1:]), np.abs(p[:-1])) * survey.widths
    # Near a pole p grows as 1/r, which even steps in ln r resolve. So the change of p r is tested.
    turn = p * survey.r
    change = np.abs(turn[1:] - turn[:-1]) * survey.widths / survey.r[1:]
    excess = np.maximum(phase / STEP_PHASE, change / STEP_CHANGE)
    excess *= np.minimum(decay[1:], decay[:-1]) < DECAY
    return np.minimum(1.5 * excess, MOST_PARTS - 1).astype(int) + 1 if excess.max() > 1 else None
