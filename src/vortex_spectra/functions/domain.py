"""Find the domain of radii on which a user's function can be followed, and why it ends."""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.panels import NEAR_AXIS, PROBES
from vortex_spectra.functions.user_function import UserFunction

#: A function is followed until it is this large.
HUGE = 1e40
#: One that was this large just before has grown to there, and has not jumped.
NEARLY_HUGE = 1e31
#: A step by this factor counts as infinite: a state enters it by less than floating point resolves.
INFINITE_STEP = 2e15
#: A function that turns more often than this is taken to oscillate for ever.
MOST_TURNS = 1500
#: It is then followed for this many turns.
FOLLOWED_TURNS = 300
#: A turn counts if the function moves by this fraction of its largest value so far.
TURN = 1e-6
#: A function has settled if it changes by less than this fraction over its last sixth.
SETTLED = 1e-9


class Cutoff(NamedTuple):
    """The solvers see the function's last value there. No state may reach far enough to feel it."""

    radius: float
    #: Whether the unknown part lies outside the radius, or between it and the axis.
    outer: bool
    #: What the function does, as the start of a sentence, and what the user can do about it.
    cause: str
    remedy: str
    #: The size of the function in the unknown part, as far as it can be told.
    size: float
    #: Whether the function has reached its form at infinity, which sets the continuum's edge.
    settled: bool = False
    #: Whether it is known to go on changing out there, so that other wells may lie beyond.
    restless: bool = False
    #: Whether a state that reaches past the radius earns only a warning.
    lenient: bool = False

    def __str__(self) -> str:
        return f"{self.cause} {'beyond' if self.outer else 'within'} r = {self.radius:.6g}"

    def stretched(self, unit: float) -> "Cutoff":
        """Return that of a potential whose radii are all `unit` times as long."""
        return self._replace(radius=self.radius * unit, size=self.size / unit)

    def refusal(self, consequence: str) -> InputError:
        return InputError(f"{self}, {consequence}. {self.remedy}.")


class Domain(NamedTuple):
    #: Its two ends. The first is 0 if it reaches the axis.
    start: float
    end: float
    cutoffs: list[Cutoff]
    #: Whether the function was followed far enough for its last values to show how it grows.
    shows_tail: bool


def find_domain(function: UserFunction, values: Array) -> Domain:
    """Take the innermost run of usable values. `values` are those at `PROBES`."""
    low, high = function.data_range()
    sizes = np.abs(values)
    good = sizes < _ceiling(sizes)
    inside = good & (low <= PROBES) & (high >= PROBES)
    if not (inside & (PROBES > NEAR_AXIS)).any():
        raise InputError(
            f"{function.fault(1.0)} at r = {function.unit:g}, and is finite nowhere else either."
        )
    anchor = int(np.argmax(inside & (PROBES > NEAR_AXIS)))
    first = anchor - int(np.argmin(np.append(inside[:anchor][::-1], False)))
    last = anchor + int(np.argmin(np.append(inside[anchor:], False))) - 1

    def cutoff(known: int, step: int, data_end: float) -> Cutoff:
        if good[known + step]:
            remedy = "Extend the data, or set its value out there with np.where"
            size = float(sizes[known])
            cause = f"{function.name} is extrapolated from its data"
            return Cutoff(data_end, step > 0, cause, remedy, size, lenient=True)
        is_wall = not np.isnan(values[known::step]).any()
        return _failure(function, PROBES[known], PROBES[known + step], _ceiling(sizes), is_wall)

    cutoffs = [cutoff(first, -1, low)] if first else []
    turns = _turns(values[first : last + 1]) + first
    if len(turns) > MOST_TURNS:
        outer, shows_tail = _oscillation(function.name, values, turns[FOLLOWED_TURNS], last), False
    elif last == len(PROBES) - 1:
        cause, remedy = f"{function.name} is not sampled", "Measure lengths in a larger unit"
        outer, shows_tail = Cutoff(PROBES[-1], True, cause, remedy, sizes[-1], True), True
    else:
        outer = cutoff(last, 1, high)
        # Growth past HUGE is no sudden end: the function is a trap, or outgrows one.
        shows_tail = bool(sizes[last] > NEARLY_HUGE)
        change = np.ptp(values[first : last + 1][PROBES[first : last + 1] > outer.radius / 1.2])
        flat = np.isfinite(outer.size) and change <= SETTLED * min(
            sizes[anchor : last + 1].max(), 1
        )
        outer = outer._replace(settled=bool(shows_tail or flat))
        if inside[1.2 * outer.radius < PROBES].any():
            # The function resumes, and nothing bounds the wells that it may have there.
            outer = outer._replace(size=np.inf, restless=True)
    start = cutoffs[0].radius if cutoffs else 0.0
    return Domain(start, float(outer.radius), [*cutoffs, outer], shows_tail)


def _ceiling(sizes: Array) -> float:
    """Return the size from which a value counts as infinite."""
    lower, upper = np.minimum(sizes[1:], sizes[:-1]), np.maximum(sizes[1:], sizes[:-1])
    steps = (upper > INFINITE_STEP * (lower + 1 / PROBES[1:])) & (PROBES[1:] > NEAR_AXIS)
    return float(upper[steps].min(initial=2 * HUGE)) / 2


def _failure(
    function: UserFunction, known: float, probe: float, ceiling: float, is_wall: bool
) -> Cutoff:
    """Bisect for the last radius with a usable value. Infinity followed by NaN is no wall."""
    outer, unknown, value = bool(probe > known), probe, function.at(probe)
    middle = (known + unknown) / 2
    while middle not in (known, unknown):
        if abs(function.at(middle)) < ceiling:
            known = middle
        else:
            unknown = middle
        middle = (known + unknown) / 2
    if not is_wall:
        cause = function.fault(probe) if np.isnan(value) else f"{function.name} overflows"
        remedy = f"{function.name} must be finite wherever the states reach"
        return Cutoff(known, outer, cause, remedy, abs(function.at(known)))
    size = "infinite" if np.isinf(value) else f"as large as {value / function.unit:.2g}"
    remedy = (
        f"For a hard wall give {'wall' if outer else 'inner_wall'}={known * function.unit:.12g}"
    )
    return Cutoff(known, outer, f"{function.name} is {size}", remedy, np.inf)


def _turns(values: Array) -> Array:
    """Return the indices of the maxima and minima that stand out."""
    steps = np.diff(values)
    moving = np.flatnonzero(np.abs(steps) > TURN * np.maximum.accumulate(np.abs(values[1:])))
    return moving[1:][np.diff(np.sign(steps[moving])) != 0]


def _oscillation(name: str, values: Array, end: int, last: int) -> Cutoff:
    octave = int(np.sum(PROBES[-1] / 2 < PROBES))
    here, far = (np.ptp(values[max(i - octave, 0) : i + 1]) for i in (end, last))
    restless = bool(far > 1e-3 * here)
    cause = "has no limit far away and is not followed" if restless else "oscillates on and on"
    remedy = "Let it die out sooner, or confine the particle by a trap or a wall"
    size = float(abs(values[end]) + here)
    return Cutoff(PROBES[end], True, f"{name} {cause}", remedy, size, restless=restless)
