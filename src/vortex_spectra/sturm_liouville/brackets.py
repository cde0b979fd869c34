"""Bracket every level in a window, from samples of the exact phase F(E).

F is the Pruefer phase in units of π, which equals n at level n. To *shoot* an energy E is to
compute F there. A *window* is a run of energies from `survey`, with the WKB estimate of the phase
at each. It ends where that estimate passes a ceiling, or at the *edge* of a continuum.

A level n lies wherever F passes n between two samples. If F is not monotonic, it could pass n and
come back unseen, so each extremum that comes close to a whole number is resolved.
`survey.direction` is +1 or -1 if F is known to rise or fall with E everywhere, and otherwise 0.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.sturm_liouville.domain import BOUND_PHASE, Domain
from vortex_spectra.sturm_liouville.mismatch import Steps
from vortex_spectra.sturm_liouville.roots import Brackets
from vortex_spectra.sturm_liouville.survey import LOW_PHASE, Survey, Window, interior_points

#: A maximum of the WKB phase that is lower than this may be rounding.
FAINTEST_PHASE = 3e-3
#: Where F is monotonic, one sample is shot for each change of the WKB phase by this.
PHASE_STEP = 0.3
#: On the first mesh F is known to be on one side of a whole number if it is this far from it.
CLEAR = 1e-8
#: The same on a mesh of half the steps. A state that is bound more weakly is at the continuum's
#: edge.
BARELY_CLEAR = 3e-13
#: Rounds in which the extrema of F get more samples. Each brings F about ten times closer.
EXTREMUM_ROUNDS = 14
#: As the search widens, the largest |E| grows by at most this factor at a time, or by one sample.
MAX_ENERGY_GROWTH = 2e4
#: The ends of a bracket differ in size by at most this factor, unless it holds zero.
WIDEST_BRACKET = 10


class CeilingTooLow(Exception):
    """The WKB phase has overestimated the exact one, so a window ends before the wanted levels."""


class Search(NamedTuple):
    """Which levels of an equation are sought, and how.

    Attributes:
        survey: The equation, with its WKB estimate.
        method: The class that makes the steps.
        sign: +1 for the levels at which F rises with E, and -1 for those at which it falls.
        levels: The levels with n below this are wanted.
    """

    survey: Survey
    method: type[Steps]
    sign: int
    levels: int

    def steps(self, energies: Array, lowest_state: int = 0) -> Steps:
        """Return steps that compute F throughout the range of some ascending energies.

        `lowest_state` is the index of an energy near the lowest level.
        """
        survey = self.survey
        if survey.is_separable and survey.direction and not self.method.RESOLVES_WAVES:
            # The steps then suit any energy, and the extremes alone decide the domain.
            energies = np.unique(energies[[0, lowest_state, -1]])
        domain = Domain(survey.probes, energies, survey.is_separable)
        return self.method(domain, self.method.first_mesh(domain))


class EdgeLevel(NamedTuple):
    """A level that lies within rounding of the edge of a continuum."""

    n: int
    energy: float
    error: float


class Crossings(NamedTuple):
    """The levels of a window.

    Attributes:
        brackets: The brackets of the wanted levels.
        has_more: Whether the window also holds a level with a higher n.
        steps: The steps that gave the brackets, or None if the roots need another mesh.
        at_edge: The wanted levels that are too close to a continuum to have a bracket.
    """

    brackets: Brackets
    has_more: bool
    steps: Steps | None
    at_edge: list[EdgeLevel]


def find_crossings(search: Search, window: Window) -> Crossings | None:
    """Return the levels of a window, or None if nothing in it can bind a state."""
    has_principal_ends = search.survey.equation.has_principal_ends
    # A principal end takes the smallest solution. Any other condition may bind without a well.
    may_bind = window.has_well | (not has_principal_ends)
    if not may_bind.any():
        return None
    is_shot, steps, phases = _shoot(search, window, may_bind)
    energies = window.energies[is_shot]
    for end, is_above_ceiling in zip((0, -1), window.is_above_ceiling, strict=True):
        if is_above_ceiling and phases[end] < search.levels + CLEAR:
            raise CeilingTooLow
    # The steps on which to go on, and how far F must be from a whole number to be trusted.
    fine, margin = steps, CLEAR
    if _is_whole(phases[[0, -1]], CLEAR).any():
        # A state is half bound, or nearly so.
        fine = steps.halved()
        phases, margin = fine.phase(energies), BARELY_CLEAR
    if not search.survey.direction:
        energies, phases = _resolve_extrema(fine, energies, phases, search.levels)
    energies, phases = _narrow_brackets(fine, energies, phases)
    at_edge = _levels_at_edges(search, window, energies, phases)
    is_clear = ~_is_whole(phases, margin)
    brackets, has_more = _brackets(energies[is_clear], phases[is_clear], search)
    wanted_at_edge = [level for level in at_edge if level.n < search.levels]
    has_more |= _has_endless_levels(search, window, phases) or at_edge != wanted_at_edge
    # A mesh that reaches far out towards an edge, or serves both branches, is too costly to reuse.
    is_reusable = (
        bool(search.survey.direction) and any(window.is_above_ceiling) and has_principal_ends
    )
    return Crossings(brackets, has_more, steps if is_reusable else None, wanted_at_edge)


def _is_whole(phases: Array, margin: float) -> Array:
    """Mark the phases that are within the margin of the label of a level."""
    return np.asarray((np.abs(phases - np.round(phases)) < margin) & (phases > -0.5))


def _shoot(search: Search, window: Window, may_bind: Array) -> tuple[Array, Steps, Array]:
    """Compute F at enough of a window's samples to enclose all its levels.

    The search starts near the wells, and widens until F is below every level at its borders.
    `may_bind` marks the samples at which a well or a boundary condition could bind a state.

    Returns:
        Which samples were shot, the steps that did it, and F at those samples.
    """
    wkb_phases = window.wkb_phases
    is_covered = _dilate(_likely_samples(search, window, may_bind), 1)
    is_redundant = _is_redundant(search, window)
    for attempt in range(len(wkb_phases)):
        is_border = _dilate(~is_covered, 1) & is_covered
        is_shot = is_covered & (~is_redundant | is_border)
        energies = window.energies[is_shot]
        steps = search.steps(energies, int(np.argmax(wkb_phases[is_shot] > BOUND_PHASE)))
        phases = steps.phase(energies)
        # Where F is not yet below every level at the border, one may lie beyond it.
        is_unfinished = np.zeros(len(wkb_phases), bool)
        is_unfinished[is_shot] = is_border[is_shot] & (phases > -CLEAR)
        if not is_unfinished.any():
            break
        # A far larger |E| would shrink the end panel of a self-adjoint extension, and cost digits.
        is_near = np.abs(window.energies) < MAX_ENERGY_GROWTH * np.abs(energies).max()
        reach = 2 ** min(attempt, 10)
        is_covered |= _dilate(is_unfinished, 1) | (_dilate(is_unfinished, reach) & is_near)
    return is_shot, steps, phases


def _likely_samples(search: Search, window: Window, may_bind: Array) -> Array:
    """Mark the samples near which a level is likely: in a fair well, or else in the best one."""
    wkb_phases, direction = window.wkb_phases, search.survey.direction
    padded = np.pad(wkb_phases, 1)
    is_maximum = (wkb_phases > np.maximum(padded[:-2], FAINTEST_PHASE)) & (wkb_phases >= padded[2:])
    is_likely = (wkb_phases >= LOW_PHASE) | is_maximum
    for end, edge in zip((0, -1), window.edges, strict=True):
        is_likely[end] |= edge is not None and may_bind[end]
    if not is_likely.any():
        # F is highest at the last sample if it rises with E, and at the first if it falls.
        is_likely[{1: [-1], -1: [0], 0: [0, -1]}[direction]] = True
    return np.asarray(is_likely)


def _is_redundant(search: Search, window: Window) -> Array:
    """Mark the samples across which F is monotonic, and the WKB phase hardly changes."""
    # An interval without change continues the trend before it, so that a turn always shows.
    index = np.arange(len(window.trends))
    trends = window.trends[np.maximum.accumulate(np.where(window.trends != 0, index, 0))]
    has_same_phase = np.diff(window.wkb_phases // PHASE_STEP) == 0
    is_flat = window.trends == 0
    is_steady = (trends[1:] == trends[:-1]) | (is_flat[1:] & is_flat[:-1])
    is_redundant = np.zeros(len(window.wkb_phases), bool)
    is_redundant[1:-1] = is_steady & has_same_phase[1:] & has_same_phase[:-1]
    if not search.survey.equation.has_principal_ends:
        # The WKB phase knows nothing of a state that a boundary condition binds.
        is_redundant &= window.wkb_phases >= LOW_PHASE
    return is_redundant


def _dilate(marks: Array, reach: int) -> Array:
    """Return a mask that also marks the neighbours of each mark, up to `reach` places away."""
    totals = np.append(0, np.cumsum(marks))
    index = np.arange(len(marks))
    first, last = np.maximum(index - reach, 0), np.minimum(index + reach + 1, len(marks))
    return np.asarray(totals[last] > totals[first])


def _resolve_extrema(
    steps: Steps, energies: Array, phases: Array, levels: int
) -> tuple[Array, Array]:
    """Add samples beside each extremum of F, until it is clear which whole numbers it passes."""
    for _ in range(EXTREMUM_ROUNDS):
        rises, here = np.diff(phases), phases[1:-1]
        is_maximum = rises[:-1] > 0
        # The next whole number that F would pass if the extremum were larger.
        target = np.where(is_maximum, np.maximum(np.ceil(here), 0), np.floor(here))
        # F may go on at the slope of either interval, across the wider one.
        widths = np.diff(energies)
        slopes = np.where(np.abs(rises) > CLEAR, np.abs(rises) / widths, 0)
        variation = np.maximum(slopes[1:], slopes[:-1]) * np.maximum(widths[1:], widths[:-1])
        is_unresolved = (rises[1:] * rises[:-1] < 0) & (target >= 0) & (target <= levels)
        is_unresolved &= (np.abs(target - here) < 2 * variation) & (variation > CLEAR)
        if not is_unresolved.any():
            return energies, phases
        intervals = np.union1d(np.flatnonzero(is_unresolved), np.flatnonzero(is_unresolved) + 1)
        energies, phases = _add_samples(steps, energies, phases, intervals, 4)
    raise ConvergenceError(
        f"two levels with n = {target[is_unresolved][0]:.0f} merge, and it cannot be told "
        "whether they exist. Change a parameter slightly"
    )


def _narrow_brackets(steps: Steps, energies: Array, phases: Array) -> tuple[Array, Array]:
    """Add samples until no interval with a level spans decades, and return E and F."""
    while True:
        low, high = energies[:-1], energies[1:]
        is_wide = (low * high > 0) & (np.abs(np.log(high / low)) > np.log(WIDEST_BRACKET))
        is_wide &= np.diff(np.maximum(np.floor(phases), -1)) != 0
        if not is_wide.any():
            return energies, phases
        energies, phases = _add_samples(steps, energies, phases, np.flatnonzero(is_wide), 8)


def _add_samples(
    steps: Steps, energies: Array, phases: Array, intervals: Array, parts: int
) -> tuple[Array, Array]:
    """Cut the intervals with these indices into parts, and return E and F at all samples."""
    more = np.concatenate([interior_points(energies[i], energies[i + 1], parts) for i in intervals])
    energies, first = np.unique(np.append(energies, more), return_index=True)
    return energies, np.append(phases, steps.phase(more))[first]


def _brackets(energies: Array, phases: Array, search: Search) -> tuple[Brackets, bool]:
    """Return the brackets of the wanted levels of the branch, and whether it has a higher one."""
    floors = np.maximum(np.floor(phases), -1).astype(int)
    # The number of the branch's levels in each interval.
    passed = np.maximum(search.sign * np.diff(floors), 0)
    # An interval appears once for each level in it, and `position` counts those.
    interval = np.repeat(np.arange(len(passed)), passed)
    position = np.arange(len(interval)) - np.repeat(np.cumsum(passed) - passed, passed)
    n = np.minimum(floors[1:], floors[:-1])[interval] + 1 + position
    slope = (np.diff(phases) / np.diff(energies))[interval]
    guess = energies[interval] + (n - phases[interval]) / slope
    brackets = Brackets(n, energies[interval], energies[interval + 1], guess, np.abs(slope))
    wanted = np.flatnonzero(n < search.levels)
    return brackets.take(wanted[np.argsort(guess[wanted])]), len(wanted) < len(n)


def _levels_at_edges(
    search: Search, window: Window, energies: Array, phases: Array
) -> list[EdgeLevel]:
    """Return the levels between the window's last sample and the edge of the continuum.

    A weak well in a plane binds a state by as little as exp(-1/depth).
    """
    end = -1 if search.sign > 0 else 0
    edge = window.edges[end]
    if edge is None or edge.has_long_tail or energies[end] != window.energies[end]:
        return []
    at_edge = np.array([edge.energy])
    # Rounding is taken towards less binding, so that it cannot invent a level.
    phase = search.steps(at_edge).biased(-1).phase(at_edge)[0]
    labels = range(max(int(np.floor(phases[end])) + 1, 0), int(np.floor(phase - CLEAR)) + 1)
    gap = edge.energy - energies[end]
    return [EdgeLevel(n, edge.energy - gap / 2, abs(gap)) for n in labels]


def _has_endless_levels(search: Search, window: Window, phases: Array) -> bool:
    """Tell whether levels accumulate at the window's edge. Refuse them if they are wanted."""
    end = -1 if search.sign > 0 else 0
    edge = window.edges[end]
    if edge is None or not edge.has_long_tail:
        return False
    n = max(int(np.floor(phases[end])) + 1, 0)
    if n < search.levels:
        raise ConvergenceError(
            f"the levels from n = {n} on exist, but lie closer to the edge of the continuum at "
            f"{edge.energy:.10g} than floating point resolves. Ask for fewer levels"
        )
    return True
