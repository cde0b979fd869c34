"""Find the radii on which a user's function can be fitted, and why that domain ends.

The function is examined on `PROBES`, a fixed and dense grid of radii. The axis is r = 0.

The domain may end because the function is undefined or infinite, because its data end, or because
it oscillates too often to resolve. Each such end is a `Cutoff`. The solvers see the function's last
value beyond it, and `levels/` checks afterwards that no state depends on that.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.panels import NEAR_AXIS, PROBES
from vortex_spectra.functions.user_function import UserFunction

#: A function counts as infinite from this size on.
HUGE = 1e40
#: One that was this large at the probe before has grown to there, and has not jumped.
NEARLY_HUGE = 1e31
#: A step by this factor counts as infinite: a state enters it by less than floating point resolves.
INFINITE_STEP = 2e15
#: A function with more extrema than this among the probes is taken to oscillate without end.
MAX_EXTREMA = 1500
#: It is then fitted for this many of them.
FITTED_EXTREMA = 300
#: An extremum counts if the function moves by this fraction of its largest value so far.
MIN_SWING = 1e-6
#: An oscillation persists if its amplitude at the last probes is this fraction of that in the fit.
PERSISTENT = 1e-3
#: A function has settled if it changes by less than this fraction over its last stretch.
SETTLED = 1e-9
#: The ratio of the radii at the two ends of that stretch.
LAST_STRETCH = 1.2
#: To tell noise from an oscillation, this many intervals between probes are sampled again,
NOISE_INTERVALS = 20
#: at this many radii.
NOISE_SAMPLES = 4000
#: They hold noise if a third difference exceeds this fraction of the range of the values.
ROUGHNESS = 0.01


class Cutoff(NamedTuple):
    """A radius past which a user's function is not known, and its last value stands in."""

    radius: float
    #: Whether the unknown part lies outside the radius, and not between it and the axis.
    outer: bool
    #: What the function does, as the start of a sentence.
    cause: str
    #: What the user can do about it, as a sentence without its full stop.
    remedy: str
    #: The size of the function in the unknown part, as far as it can be told.
    size: float
    #: Whether the function has reached its form at infinity, which sets the continuum's edge.
    settled: bool = False
    #: Whether the function is known to go on changing, so that other wells may lie beyond.
    restless: bool = False
    #: Whether a state that reaches past the radius earns a warning, and not a refusal.
    lenient: bool = False

    def __str__(self) -> str:
        return f"{self.cause} {'beyond' if self.outer else 'within'} r = {self.radius:.6g}"

    def stretched(self, unit: float) -> "Cutoff":
        """Return this cutoff after rescaling r by `unit`. The size scales as an energy does."""
        return self._replace(radius=self.radius * unit, size=self.size / unit)

    def refusal(self, consequence: str) -> InputError:
        """Return the error that states the cause, this consequence and the remedy."""
        return InputError(f"{self}, {consequence}. {self.remedy}.")


class Domain(NamedTuple):
    """The interval of r on which a function is fitted."""

    #: 0 if the domain reaches the axis.
    start: float
    end: float
    #: The inner cutoff, if there is one, and then the outer one.
    cutoffs: list[Cutoff]
    #: Whether the function was sampled far enough for its last values to show how it grows.
    shows_tail: bool

    def stretched(self, unit: float) -> "Domain":
        """Return this domain after rescaling r by `unit`."""
        cutoffs = [cutoff.stretched(unit) for cutoff in self.cutoffs]
        return Domain(unit * self.start, unit * self.end, cutoffs, self.shows_tail)


def find_domain(function: UserFunction, values: Array) -> Domain:
    """Return the innermost run of usable values that reaches beyond `NEAR_AXIS`.

    Args:
        function: The function.
        values: Its values at `PROBES`.

    Raises:
        InputError: The function is finite nowhere.
    """
    data_start, data_end = function.data_range()
    magnitudes = np.abs(values)
    is_usable = magnitudes < _infinity_threshold(magnitudes)
    is_usable &= (data_start <= PROBES) & (data_end >= PROBES)
    anchors = np.flatnonzero(is_usable & (PROBES > NEAR_AXIS))
    if not len(anchors):
        raise InputError(
            f"{function.fault(1.0)} at r = {function.unit:g}, and is finite nowhere else either."
        )
    anchor, unusable = anchors[0], np.flatnonzero(~is_usable)
    # The indices of the first and the last probe in the run about that anchor.
    first = int(unusable[unusable < anchor].max(initial=-1)) + 1
    last = int(unusable[unusable > anchor].min(initial=len(PROBES))) - 1

    inner = _oscillation_at_axis(function, values, first, last)
    outer = _oscillation_far_away(function.name, values, first, last, inner is not None)
    if inner is None and first > 0:
        inner = _cutoff_beside(function, values, first, -1, data_start)

    if outer is not None:
        shows_tail = False
    elif last == len(PROBES) - 1:
        cause, remedy = f"{function.name} is not sampled", "Measure lengths in a larger unit"
        outer = Cutoff(PROBES[-1], True, cause, remedy, magnitudes[-1], settled=True)
        shows_tail = True
    else:
        outer = _cutoff_beside(function, values, last, 1, data_end)
        # Growth past HUGE is no sudden end: the function is a trap, or outgrows one.
        shows_tail = bool(magnitudes[last] > NEARLY_HUGE)
        run = slice(first, last + 1)
        last_change = np.ptp(values[run][PROBES[run] > outer.radius / LAST_STRETCH])
        scale = min(magnitudes[anchor : last + 1].max(), 1)
        is_flat = np.isfinite(outer.size) and last_change <= SETTLED * scale
        outer = outer._replace(settled=bool(shows_tail or is_flat))
        if is_usable[LAST_STRETCH * outer.radius < PROBES].any():
            # The function resumes, and nothing bounds the wells that it may have there.
            outer = outer._replace(size=np.inf, restless=True)

    if inner is None:
        return Domain(0.0, float(outer.radius), [outer], shows_tail)
    return Domain(inner.radius, float(outer.radius), [inner, outer], shows_tail)


def _infinity_threshold(magnitudes: Array) -> float:
    """Return the size from which a value counts as infinite: HUGE, or less after a steep step."""
    lower = np.minimum(magnitudes[1:], magnitudes[:-1])
    upper = np.maximum(magnitudes[1:], magnitudes[:-1])
    # 1/r is the energy of a state of size r, and the scale for a step up from zero.
    is_infinite_step = (upper > INFINITE_STEP * (lower + 1 / PROBES[1:])) & (PROBES[1:] > NEAR_AXIS)
    return float(upper[is_infinite_step].min(initial=2 * HUGE)) / 2


def _cutoff_beside(
    function: UserFunction, values: Array, index: int, direction: int, data_limit: float
) -> Cutoff:
    """Return the cutoff between a usable probe and its unusable neighbour.

    Args:
        function: The function.
        values: Its values at `PROBES`.
        index: The usable probe.
        direction: +1 if the neighbour lies farther out, and -1 if farther in.
        data_limit: The radius at which an interpolator's data end on that side.
    """
    name, is_outer = function.name, direction > 0
    threshold = _infinity_threshold(np.abs(values))
    if abs(values[index + direction]) < threshold:
        cause = f"{name} is extrapolated from its data"
        remedy = "Extend the data, or set its value out there with np.where"
        return Cutoff(data_limit, is_outer, cause, remedy, float(abs(values[index])), lenient=True)

    bad_radius = PROBES[index + direction]
    radius = _last_finite_radius(function, PROBES[index], bad_radius, threshold)
    bad_value = function.at(bad_radius)
    # Infinity that is followed by NaN is an overflow, and no wall.
    if np.isnan(values[index::direction]).any():
        cause = function.fault(bad_radius) if np.isnan(bad_value) else f"{name} overflows"
        remedy = f"{name} must be finite wherever the states reach"
        return Cutoff(radius, is_outer, cause, remedy, abs(function.at(radius)))

    height = "infinite" if np.isinf(bad_value) else f"as large as {bad_value / function.unit:.2g}"
    argument = "wall" if is_outer else "inner_wall"
    remedy = f"For a hard wall give {argument}={radius * function.unit:.12g}"
    return Cutoff(radius, is_outer, f"{name} is {height}", remedy, np.inf)


def _last_finite_radius(
    function: UserFunction, usable: float, unusable: float, threshold: float
) -> float:
    """Bisect between two radii for the last one at which |function| is below the threshold."""
    while (middle := (usable + unusable) / 2) not in (usable, unusable):
        if abs(function.at(middle)) < threshold:
            usable = middle
        else:
            unusable = middle
    return usable


def _extrema(values: Array) -> Array:
    """Return the indices of the maxima and minima, ignoring swings below `MIN_SWING`."""
    steps = np.diff(values)
    moving = np.flatnonzero(np.abs(steps) > MIN_SWING * np.maximum.accumulate(np.abs(values[1:])))
    return moving[1:][np.diff(np.sign(steps[moving])) != 0]


def _oscillation_at_axis(
    function: UserFunction, values: Array, first: int, last: int
) -> Cutoff | None:
    """Return an inner cutoff if the function oscillates without end as r → 0, as cos(1/r) does.

    `first` and `last` are the ends of the run of usable `values`.
    """
    inward = np.arange(min(int(np.searchsorted(PROBES, 1)), last), first - 1, -1)
    extrema = inward[_extrema(values[inward])]
    if len(extrema) <= MAX_EXTREMA or PROBES[extrema[-1]] > NEAR_AXIS:
        return None
    start = extrema[FITTED_EXTREMA]
    if _is_rounding_noise(function, PROBES[start], PROBES[min(start + NOISE_INTERVALS, last)]):
        return None
    cause = f"{function.name} oscillates too fast to be resolved near the axis,"
    remedy = "Give an inner_wall beyond that radius, or let the function level off near the axis"
    size = float(np.abs(values[first : start + 1]).max())
    return Cutoff(PROBES[start], False, cause, remedy, size)


def _is_rounding_noise(function: UserFunction, start: float, end: float) -> bool:
    """Tell whether the extrema between two radii are noise, which `fit.py` allows for.

    Sampled far more densely than by the probes, a true oscillation is smooth, and noise is not.
    """
    values = function(np.linspace(start, end, NOISE_SAMPLES))
    return bool(np.abs(np.diff(values, 3)).max() > ROUGHNESS * np.ptp(values))


def _oscillation_far_away(
    name: str, values: Array, first: int, last: int, oscillates_at_axis: bool
) -> Cutoff | None:
    """Return an outer cutoff if the function oscillates without end, as cos r does.

    `first` and `last` are the ends of the run of usable `values`.
    """
    extrema = first + _extrema(values[first : last + 1])
    if len(extrema) <= MAX_EXTREMA and not oscillates_at_axis:
        return None
    if oscillates_at_axis or PROBES[extrema[FITTED_EXTREMA]] < NEAR_AXIS:
        # The extrema near the axis, which may be mere noise, say nothing about large r.
        first = int(np.searchsorted(PROBES, 1))
        extrema = first + _extrema(values[first : last + 1])
        if len(extrema) <= MAX_EXTREMA:
            return None

    end = extrema[FITTED_EXTREMA]
    probes_per_octave = int(np.sum(PROBES[-1] / 2 < PROBES))
    swing_at_end, swing_far_away = (
        np.ptp(values[max(i - probes_per_octave, 0) : i + 1]) for i in (end, last)
    )
    persists = bool(swing_far_away > PERSISTENT * swing_at_end)
    cause = "has no limit far away and is not followed" if persists else "oscillates on and on"
    remedy = "Let it die out sooner, or confine the particle by a trap or a wall"
    size = float(abs(values[end]) + swing_at_end)
    return Cutoff(PROBES[end], True, f"{name} {cause}", remedy, size, restless=persists)
