"""Find the ranges of the eigenvalue that can hold the wanted levels, without solving anything.

The equation is u'' + I(x, E) u = 0, and E is also called the energy. The *height* is I less
Langer's term 1/(4d²), where d is the distance from an end, and is positive in a well. It is known
on the *probes*, a fixed grid of x. Solutions oscillate without end where J = d² I - 1/4 has a
positive limit. An energy is *admissible* if the equation is real and neither end oscillates.

The WKB phase S(E) = ∫√height dx / π is about n + 1/2 at level n, and is cheap. It is sampled over
120 decades of E, and more finely wherever it changes. That gives *windows* of E, each bounded by

- an energy at which S exceeds the *ceiling*, a value above the wanted levels, or
- an *edge*, beyond which an end oscillates (a continuum, or a complex exponent) or the equation
  is undefined.

S only says where to look. Whether a level exists is decided by the exact phase F, in `brackets`.
`between` is the range of E to which the user has confined the search, and the `weight` is ∂I/∂E.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.sturm_liouville.ends import PERSISTENT, SIGNIFICANT, asymptote, distances_from
from vortex_spectra.sturm_liouville.expression import walk
from vortex_spectra.sturm_liouville.probes import (
    Probes,
    find_landmarks,
    function_arguments,
    phase_density,
    switch_arguments,
    vanishing_factors,
)

#: Eigenvalues are sought from 10^-DECADES to 10^DECADES in size, and at zero.
DECADES = 60
SMALLEST = 10.0**-DECADES
#: The decades between the first samples.
STRIDE = 2
#: The same if S is known to be monotonic, and no boundary condition can bind a state unseen by it.
MONOTONIC_STRIDE = 12
#: Keeps the samples off round numbers, which are often eigenvalues.
OFF_ROUND = 1.0371
#: Between two samples S changes by at most 1, plus this fraction of itself.
RELATIVE_STEP = 0.15
#: Below this S a level is unlikely, and the phase is computed only if a neighbour suggests one.
LOW_PHASE = 0.05
#: The parts into which an interval between two samples is cut.
PARTS = 8
#: The same for the search for an edge, whose samples cost less.
EDGE_PARTS = 64
#: Rounds of cuts. Cutting a decade down to rounding takes 18.
MAX_ROUNDS = 40
#: In this many of them a window is sought between samples. What still hides then is rounding.
HIDDEN_ROUNDS = 12
#: The energies that are examined at once, so that their arrays fit the processor's cache.
CHUNK = 48
#: An edge is approached to this fraction of its size.
EDGE_GAP = 1e-12
#: A relative change of I below this is none, when the trend between two samples is judged.
FLAT = 1e-6
#: Beyond the edge of a continuum J grows by 1e4 in two decades. Slower growth is a long tail.
CONTINUUM_GROWTH = 3000
#: A long tail with a smaller J than this may be rounding. Its levels would be e^20000 apart.
WEAKEST_TAIL = 1e-7
#: An equation whose I turns this often in its last decades has no limit at that end.
MAX_TURNS = 10
#: A turn of a quantity counts as a dip if a neighbouring sample exceeds it by this factor.
DIP = 1.1
#: A J below this in size, which was below a hundred times this two decades before, tends to zero.
VANISHING = 1e-3
#: The safe sample lies this many times farther from an edge than the edge's own uncertainty.
EDGE_MARGIN = 10
#: It lies at most this far from the edge, relative to |E| or to 1.
WIDEST_GAP = 1e-5
#: A relative change of I below this may be rounding, and has no direction.
TREND_ROUNDING = 1e-13

#: An interval that is shorter than this fraction of |E| is not cut further.
SHORTEST_INTERVAL = 1e-14
#: An edge is narrowed down to this fraction of |E|, two units in the last place.
EDGE_ROUNDING = 4e-16

#: What the survey knows of one energy.
SAMPLE = np.dtype(
    [
        ("energy", float),
        # S, and the largest height, which is positive if there is a well.
        ("wkb_phase", float),
        ("max_height", float),
        # The probes just outside the wells.
        ("well_range", float, 2),
        # The larger limit of J at the two ends, and whether each end oscillates.
        ("end_J", float),
        ("oscillates", bool, 2),
        # Whether the equation is real and finite, and where a pole that moves with E lies.
        ("is_defined", bool),
        ("pole", float),
    ]
)


class Edge(NamedTuple):
    """The energy at which a continuum begins.

    Attributes:
        energy: Its best estimate.
        has_long_tail: Whether a slowly decaying attraction makes levels accumulate there.
    """

    energy: float
    has_long_tail: bool


class Window(NamedTuple):
    """Consecutive samples of the survey, between which the exact phase is continuous.

    Attributes:
        energies, wkb_phases, has_well: E, S and whether I has a well, at each sample.
        trends: How I changes across each interval between samples, as `Survey.trends` gives it.
        is_above_ceiling: Whether S exceeds the ceiling at the first and at the last sample.
        edges: The continuum's edge just beyond the first and the last sample, if there is one.
    """

    energies: Array
    wkb_phases: Array
    has_well: Array
    trends: Array
    is_above_ceiling: tuple[bool, bool]
    edges: tuple[Edge | None, Edge | None]


def _is_admissible(samples: Array) -> Array:
    """Mark the samples that allow a level: the equation is real, and no end oscillates."""
    return np.asarray(samples["is_defined"] & ~samples["oscillates"].any(axis=1))


def _record_wells(samples: Array, x: Array, height: Array) -> None:
    """Fill in what the samples say of wells, from the height on the probes as [sample, probe]."""
    samples["wkb_phase"] = phase_density(x, height).sum(axis=1)
    samples["max_height"] = height.max(axis=1, where=height != 0, initial=-np.inf)
    is_well = height > 0
    samples["well_range"][:, 0] = x[np.maximum(is_well.argmax(axis=1) - 2, 0)]
    samples["well_range"][:, 1] = x[::-1][np.maximum(is_well[:, ::-1].argmax(axis=1) - 2, 0)]


def interior_points(low: float, high: float, parts: int) -> Array:
    """Return points that cut a range into parts: equal ones, or in ratio if it spans decades."""
    fractions = np.arange(1, parts) / parts
    if low * high > 0 and not 1 / 3 < high / low < 3:
        return np.asarray(low * (high / low) ** fractions)
    return np.asarray(low + (high - low) * fractions)


class Survey:
    """The WKB picture of an equation at all energies.

    Attributes:
        samples: The energies so far examined, in ascending order, with the fields of `SAMPLE`.
        direction: +1 or -1 if I is known to rise or fall with E everywhere, and otherwise 0.
        is_separable: Whether I(x, E) is a function of x plus a function of E.
    """

    def __init__(self, probes: Probes) -> None:
        self.probes, self.equation = probes, probes.equation
        self.direction, self.is_separable = 0, self.equation.has_constant_weight
        if self.equation.is_linear:
            weight = self.equation.weight(probes.x, 0.0)
            weight = weight[np.isfinite(weight)]
            self.direction = int((weight >= 0).all()) - int((weight <= 0).all())
            if self.direction:
                self.is_separable |= bool(np.ptp(weight) <= 1e-15 * abs(weight[0]))
        #: The energies at which F may jump, or the search ends. They count as not admissible.
        self._breaks = np.empty(0)
        self.samples = self._examine(self._first_energies())
        #: The edges located so far, by the last sample before each. None if it is no continuum's.
        self._edges: dict[float, Edge | None] = {}
        self._has_refined_turns = False

    def _first_energies(self) -> Array:
        """Return the first energies to examine, and set `_breaks`.

        They lie at geometric distances from zero, from the ends of `between`, and from each E at
        which a part of the formula vanishes, such as the denominator 1 - E².
        """
        equation = self.equation
        stride = MONOTONIC_STRIDE if self.direction and equation.has_principal_ends else STRIDE
        sizes = OFF_ROUND * 10.0 ** np.arange(-DECADES, DECADES + 1, stride)
        energies = np.concatenate([-sizes[::-1], [0], sizes])
        if not equation.is_linear:
            nodes = [*equation.nodes, *walk(equation.boundary_terms)]
            divisors = [node.args[1] for node in nodes if node.op == "/"] + equation.denominators()
            slope_factors = [x.coefficients[1] for x in equation.conditions if x.kind == "robin"]
            # F may jump where a divisor or the factor of y' in a Robin condition vanishes, or where
            # the formula switches branch. `breaking` holds the expressions with those zeros.
            breaking = vanishing_factors([*divisors, *switch_arguments(nodes), *slope_factors])
            sums = [node for node in nodes if node.op in ("+", "-")]
            trees = [*breaking, *vanishing_factors(function_arguments(nodes)), *sums]
            # Find the zeros of each tree that depends on E alone, and add energies around them.
            zeros, energies = find_landmarks(
                trees, equation.eigenvalue, energies, sizes[-1], 10**STRIDE
            )
            kinks = vanishing_factors(
                switch_arguments(x for x in nodes if x.op in ("abs", "min", "max"))
            )
            jumps = [zeros[x] for x in breaking if x in zeros and x not in kinks]
            self._breaks = np.concatenate([self._breaks, *jumps])
        low, high = equation.between
        limits = [x for x in equation.between if np.isfinite(x)]
        if high - low < 100 * max(EDGE_GAP * min(abs(low), abs(high)), SMALLEST):
            raise InputError(f"between is too narrow to be searched, at {low!r} to {high!r}.")
        self._breaks = np.append(self._breaks, limits)
        parts = [energies, self._breaks]
        for limit, inward in ((low, 1), (high, -1)):
            if np.isfinite(limit) and limit:
                parts.append(limit + inward * distances_from(limit, 10 * abs(limit), 10))
        if len(limits) == 2:
            parts.append(np.linspace(low, high, 2 * PARTS + 2))
        energies = np.unique(np.concatenate(parts))
        gaps = np.abs(energies[:, None] - self._breaks)
        is_too_close = ((gaps > 0) & (gaps < EDGE_GAP * np.abs(self._breaks))).any(axis=1)
        return np.asarray(energies[(energies >= low) & (energies <= high) & ~is_too_close])

    def _examine(self, energies: Array) -> Array:
        """Return a record of the type `SAMPLE` for each energy."""
        if len(energies) > CHUNK:
            chunks = np.array_split(energies, len(energies) // CHUNK + 1)
            return np.concatenate([self._examine(chunk) for chunk in chunks])
        profile = self.probes.profile(energies)
        samples = np.empty(len(energies), SAMPLE)
        samples["energy"] = energies
        _record_wells(samples, profile.x, profile.height)
        samples["end_J"] = np.maximum(*(limit.J for limit in profile.asymptotes))
        samples["oscillates"] = np.transpose([limit.oscillates for limit in profile.asymptotes])
        samples["is_defined"] = self._is_defined(energies, np.isnan(profile.invariant))
        samples["pole"] = self.probes.moving_pole(energies)
        return samples

    def _examine_within_wells(self, energies: Array) -> Array | None:
        """Return what `_examine` would from fewer probes, or None if that is not possible.

        It is if I is monotonic in E, and an admissible sample has a larger I than all these
        energies. They are then admissible too, and their wells lie within those of that sample.
        """
        places = np.searchsorted(self.samples["energy"], energies)
        if not self.direction or not 0 < places.min() <= places.max() < len(self.samples):
            return None
        higher = self.samples[[places.max() if self.direction > 0 else places.min() - 1]]
        if not (_is_admissible(higher)[0] and higher["max_height"][0] > 0):
            return None
        x, _, height = self.probes.heights(energies, *higher["well_range"].T)
        samples = np.repeat(higher, len(energies))
        samples["energy"] = energies
        _record_wells(samples, x, height)
        return samples

    def _is_defined(self, energies: Array, is_missing: Array) -> Array:
        """Mark the energies at which I is real. `is_missing` marks its NaN, as [energy, probe]."""
        is_defined = ~is_missing.all(axis=1) & ~np.isin(energies, self._breaks)
        if self.equation.may_be_complex:
            is_defined &= ~self.equation.is_complex(self.probes.x, energies[:, None]).any(axis=1)
        return np.asarray(is_defined)

    def _add(self, energies: Array) -> bool:
        """Examine more energies, and tell whether any of them was new."""
        if not len(energies):
            return False
        added = self._examine_within_wells(energies)
        samples = np.concatenate(
            [self.samples, self._examine(energies) if added is None else added]
        )
        count = len(self.samples)
        self.samples = samples[np.unique(samples["energy"], return_index=True)[1]]
        return len(self.samples) > count

    def windows(self, ceiling: float) -> list[Window]:
        """Refine the samples, and return the windows in which S stays below the ceiling."""
        self._refine(ceiling)
        self._require_solvable()
        if not self.direction and not self._has_refined_turns:
            # Where I rises at some x and falls at others, F may turn, so it needs more samples.
            self._has_refined_turns = True
            may_hold_level = _is_admissible(self.samples) & (
                self.samples["wkb_phase"] < 2 * ceiling
            )
            may_hold_level &= self.samples["max_height"] > 0
            is_mixed = np.isnan(self.trends()) & (may_hold_level[1:] | may_hold_level[:-1])
            self._add(self._cuts(is_mixed & self._is_admissible_interval()))
            self._refine(ceiling)
            self._require_solvable()
        energies, wkb_phases = self.samples["energy"], self.samples["wkb_phase"]
        may_hold_level = _is_admissible(self.samples) & (wkb_phases < ceiling)
        if self.direction and may_hold_level[-1 if self.direction > 0 else 0]:
            # S grows without limit in that direction.
            raise InputError(
                f"The levels lie beyond 1e{DECADES} in size. "
                f"Measure {self.equation.eigenvalue} in a larger unit."
            )
        # A window is a run of joined intervals. S jumps across a steep one, as at a pole in E.
        is_joined = (
            self._is_admissible_interval()
            & ~self._is_steep()
            & (may_hold_level[1:] | may_hold_level[:-1])
        )
        trends = self.trends()
        windows = []
        runs = np.flatnonzero(np.diff(is_joined, prepend=0, append=0)).reshape(-1, 2)
        for first, last in runs:
            part = slice(first, last + 1)
            windows.append(
                Window(
                    energies[part],
                    wkb_phases[part],
                    self.samples["max_height"][part] > 0,
                    trends[first:last],
                    (not may_hold_level[first], not may_hold_level[last]),
                    (self._edges.get(energies[first]), self._edges.get(energies[last])),
                )
            )
        return windows

    def _is_admissible_interval(self) -> Array:
        """Mark the intervals between two admissible samples."""
        is_admissible = _is_admissible(self.samples)
        return np.asarray(is_admissible[1:] & is_admissible[:-1])

    def _is_steep(self) -> Array:
        """Mark the intervals across which S changes by more than `RELATIVE_STEP` allows."""
        wkb_phases = self.samples["wkb_phase"]
        lower = np.minimum(wkb_phases[1:], wkb_phases[:-1])
        return np.asarray(np.abs(np.diff(wkb_phases)) > 1 + RELATIVE_STEP * lower)

    def _has_distant_floor(self) -> Array:
        """Mark the intervals in which S falls below `LOW_PHASE` while |E| grows over tenfold.

        A mesh that served that energy too would be needlessly fine, and lose digits at the ends.
        """
        is_low, sizes = self.samples["wkb_phase"] < LOW_PHASE, np.abs(self.samples["energy"])
        is_left = is_low[:-1] & ~is_low[1:] & (sizes[:-1] > 10 * sizes[1:])
        is_right = is_low[1:] & ~is_low[:-1] & (sizes[1:] > 10 * sizes[:-1])
        return np.asarray(is_left | is_right)

    def _cuts(self, is_cut: Array, parts: int = PARTS) -> Array:
        """Return new energies inside the marked intervals, unless these are down to rounding."""
        low, high = self.samples["energy"][:-1], self.samples["energy"][1:]
        is_cut = is_cut & (high - low > np.maximum(SHORTEST_INTERVAL * np.abs(high), 2 * SMALLEST))
        points = (interior_points(*x, parts) for x in zip(low[is_cut], high[is_cut], strict=True))
        return np.concatenate([np.empty(0), *points])

    def _refine(self, ceiling: float) -> None:
        """Add samples until S is resolved below the ceiling, and the edges there are located."""
        for round_number in range(MAX_ROUNDS):
            wkb_phases = self.samples["wkb_phase"]
            may_hold_level = _is_admissible(self.samples) & (wkb_phases < ceiling)
            is_wanted = may_hold_level[1:] | may_hold_level[:-1]
            is_cut = (
                is_wanted
                & self._is_admissible_interval()
                & (self._is_steep() | self._has_distant_floor())
            )
            if not self.direction and round_number < HIDDEN_ROUNDS:
                is_cut |= self._may_hide_a_window(ceiling)
            if not self._add(self._cuts(is_cut, PARTS if not self.direction else 3 * PARTS)):
                borders = np.flatnonzero(is_wanted & ~self._is_admissible_interval())
                if not self._locate_edges(borders):
                    return
        raise ConvergenceError(
            f"the equation depends on {self.equation.eigenvalue} too irregularly to be searched. "
            "Narrow the search with between"
        )

    def _may_hide_a_window(self, ceiling: float) -> Array:
        """Mark the intervals beside a sample at which a quantity turns short of its threshold.

        Between those samples it may pass the threshold: a continuum may have a gap, S may dip
        below the ceiling, or a well may open.
        """
        samples = self.samples
        is_admissible = _is_admissible(samples)
        # How far each sample is from each of the three thresholds, as [threshold, sample].
        margins = np.array(
            [
                np.where(samples["is_defined"] & ~is_admissible, samples["end_J"], np.nan),
                np.where(is_admissible, samples["wkb_phase"] - ceiling, np.nan),
                np.where(is_admissible, -samples["max_height"], np.nan),
            ]
        )
        before, here, after = margins[:, :-2], margins[:, 1:-1], margins[:, 2:]
        is_dip = (here > 0) & (here <= np.minimum(before, after))
        is_dip &= np.maximum(before, after) > DIP * here
        beside = np.pad(is_dip.any(axis=0), 1)
        return np.asarray(beside[1:] | beside[:-1])

    def _locate_edges(self, borders: Array) -> bool:
        """Put the last sample before each edge at a safe distance from it.

        Args:
            borders: The indices of the intervals that have exactly one admissible sample.

        Returns:
            Whether any of these edges was new.
        """
        is_admissible, energies = _is_admissible(self.samples), self.samples["energy"]
        pairs = [(i, i + 1) if is_admissible[i] else (i + 1, i) for i in borders]
        pairs = [(inner, outer) for inner, outer in pairs if energies[inner] not in self._edges]
        located = [
            self._narrow_edge(energies[inner], self.samples[outer]) for inner, outer in pairs
        ]
        for safe, boundary, edge in located:
            self._edges[safe] = edge
            self._add(np.array([safe]))
            energies = self.samples["energy"]
            # Samples between the safe one and the edge are within rounding of it.
            is_between = ((energies - safe) * (boundary - energies) >= 0) & (energies != safe)
            self.samples["is_defined"][is_between & _is_admissible(self.samples)] = False
        return bool(located)

    def _narrow_edge(self, inner: float, outer_sample: Array) -> tuple[float, float, Edge | None]:
        """Narrow down an edge between an admissible energy and a sample that is not.

        Returns:
            An energy that is safely inside, the first one outside, and the continuum's edge if that
            is what this is.
        """
        equation, ends = self.equation, self.probes.ends
        outer = float(outer_sample["energy"])
        inward = np.sign(inner - outer)
        while abs(outer - inner) > max(EDGE_ROUNDING * abs(outer), 2 * SMALLEST):
            trials = np.concatenate([[inner], interior_points(inner, outer, EDGE_PARTS), [outer]])
            if outer_sample["is_defined"]:
                is_outside = np.logical_or(
                    *(asymptote(equation, x, trials).oscillates for x in ends)
                )
            else:
                is_outside = ~_is_admissible(self._examine(trials))
            place = 1 + int(np.argmax(np.append(is_outside[1:-1], True)))
            inner, outer = trials[place - 1], trials[place]
        gap, edge = max(EDGE_GAP * abs(inner), 2 * SMALLEST), None
        for end in ends:
            limit = asymptote(equation, end, np.array([outer]))
            if not limit.oscillates[0]:
                continue
            # An end counts as oscillating only once J exceeds `excess`. So the bracket lies past
            # the true edge by the `overshoot`, excess/|∂J/∂E|.
            excess = SIGNIFICANT * limit.noise + np.maximum(-limit.inner_J, 0)
            slope = end.distance(limit.x) ** 2 * np.abs(equation.weight(limit.x, outer))
            overshoot = float(np.nan_to_num(excess / slope, posinf=0)[0])
            gap = max(gap, min(EDGE_MARGIN * overshoot, WIDEST_GAP * max(abs(inner), 1)))
            if not end.is_finite:
                self._require_limit(end.index, outer - inward * 1e3 * gap)
                has_long_tail = WEAKEST_TAIL < limit.J[0] < CONTINUUM_GROWTH * limit.inner_J[0]
                threshold = inner + inward * min(overshoot, gap / EDGE_MARGIN)
                edge = Edge(threshold if abs(threshold) > SMALLEST else 0.0, bool(has_long_tail))
        return float(inner + inward * gap), outer, edge

    def _require_limit(self, index: int, energy: float) -> None:
        """Refuse coefficients that oscillate out to the left (0) or the right (1) infinity."""
        end = self.probes.ends[index]
        last = asymptote(self.equation, end, np.array([energy])).x[0]
        x = end.origin + (last - end.origin) * np.geomspace(1e-2, 1, 20 * MAX_TURNS)
        invariant, noise = self.equation.invariant_and_noise(x, energy)
        steps = np.diff(invariant)
        turns = np.diff(steps[np.abs(steps) > SIGNIFICANT * noise[1:]] > 0).sum()
        if turns > MAX_TURNS:
            raise InputError(
                f"The coefficients oscillate without end as {self.equation.variable} tends to "
                f"{end.position:g}, so the spectrum has bands. Give a finite interval."
            )

    def _require_solvable(self) -> None:
        """Refuse an equation that is undefined or singular inside, or that falls to the centre."""
        equation, samples = self.equation, self.samples
        x, E = equation.names
        defined = samples[samples["is_defined"]]
        if not len(defined):
            energy = samples["energy"][len(samples) // 2 :][:1]
            is_complex = equation.is_complex(self.probes.x, energy)
            place = f" at {x} = {self.probes.x[is_complex][0]:.6g}" if is_complex.any() else ""
            raise InputError(
                f"The coefficients are not real and finite{place}, for any {E}. "
                "Check the interval, and the arguments of roots, powers and logarithms."
            )
        self.probes.require_no_pole(defined["energy"])
        singular = samples[_is_admissible(samples) & np.isfinite(samples["pole"])]
        if len(singular):
            sample = singular[len(singular) // 2]
            raise InputError(
                f"The equation has a singular point inside the interval for some {E}, such as at "
                f"{x} = {sample['pole']:.3g} for {E} = {sample['energy']:.6g}. Give between, a "
                f"range of {E} in which it has none, or shorten the interval."
            )
        for end in self.probes.ends:
            oscillates = defined["oscillates"][:, end.index]
            if end.is_finite and oscillates.any():
                limit = asymptote(equation, end, defined["energy"][~oscillates])
                # At a huge |E| even the innermost probe is too far out to show the limit of J.
                has_settled = np.abs(limit.J) >= PERSISTENT * np.abs(limit.inner_J)
                tends_to_zero = np.maximum(np.abs(limit.J), np.abs(limit.inner_J) / 100) < VANISHING
                if not (has_settled | tends_to_zero).any():
                    raise InputError(
                        f"Fall to the centre: the exponents at {x} = {end.position:g} are complex "
                        f"for every {E}, so the solutions oscillate without end there. Weaken the "
                        "attraction, or start the interval at a wall."
                    )

    def trends(self) -> Array:
        """Return how I changes across each interval between samples.

        That is +1 or -1 if it rises or falls at every x, as it does in both neighbouring intervals.
        By Sturm's comparison theorem the phase then does the same. It is 0 if I does not change,
        and NaN if nothing can be said.
        """
        energies, equation = self.samples["energy"], self.equation
        if self.direction:
            return np.full(len(energies) - 1, float(self.direction))
        invariant = equation.invariant(self.probes.x[::3], energies[:, None])
        change, size = np.diff(invariant, axis=0), np.abs(invariant[1:])
        rises, falls = (
            (change > TREND_ROUNDING * size).any(axis=1),
            (change < -TREND_ROUNDING * size).any(axis=1),
        )
        rising, falling = np.pad(rises, 1), np.pad(falls, 1)
        is_mixed = (rises | rising[2:] | rising[:-2]) & (falls | falling[2:] | falling[:-2])
        has_boundary = len(self.probes.jumps) or any(x.kind == "robin" for x in equation.conditions)
        boundary_terms = [*equation.boundary_terms, *([equation.P] if has_boundary else [])]
        if any(equation.eigenvalue in tree.names for tree in boundary_terms):
            return np.full(len(change), np.nan)
        is_flat = ~(np.abs(change) > FLAT * size).any(axis=1)
        return np.where(is_flat, 0.0, np.where(is_mixed, np.nan, 1.0 * rises - falls))

    def is_exhausted(self, ceiling: float, sign: int) -> bool:
        """Tell whether no level of a branch can lie where S exceeds the ceiling.

        `sign` is +1 for the branch on which the phase rises with E, and -1 for the other. The
        result is True if every such interval has the other trend, or a constant I.
        """
        is_above_ceiling = _is_admissible(self.samples) & (self.samples["wkb_phase"] >= ceiling)
        is_beyond = (is_above_ceiling[1:] | is_above_ceiling[:-1]) & self._is_admissible_interval()
        return bool((sign * self.trends()[is_beyond] <= 0).all()) if is_beyond.any() else True

    def typical_energies(self) -> Array:
        """Return the admissible samples nearest to the three lowest levels, or else E = 1."""
        samples = self.samples[_is_admissible(self.samples)]
        if not len(samples):
            return np.ones(1)
        # Of samples with the same S, the one nearest to 1 in size is the least extreme.
        extremeness = np.abs(np.log10(np.abs(samples["energy"]) + SMALLEST)) / DECADES
        misses = np.abs(samples["wkb_phase"] - np.array([[0.5], [1.5], [2.5]])) + 1e-3 * extremeness
        return np.asarray(samples["energy"][misses.argmin(axis=1)])
