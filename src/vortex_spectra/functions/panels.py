"""Fit a user's function with polynomial panels, and find its kinks, jumps and narrow features.

A fixed comb of probes looks for features. A panel is then cut until its Chebyshev series
ends at rounding level, and also meets the function at the panel's edges and at every probe.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.functions.piecewise import (
    Piecewise,
    chebyshev_series,
    interpolate,
    sample_points,
)

#: The first edges, four to each octave. The offset keeps them off round radii, where kinks lie.
EDGES = 2.0 ** (np.arange(-60, 26, 0.25) + 0.2137)
#: 600 probes to each factor of e, so a feature wider than 1/500 of its radius meets one. Nearer to
#: the axis than this radius there are a tenth as many.
NEAR_AXIS = 1e-5
PROBES = np.exp(
    np.append(
        np.arange(np.log(EDGES[0]), np.log(NEAR_AXIS), 1 / 60),
        np.arange(np.log(NEAR_AXIS), np.log(EDGES[-1]), 1 / 600),
    )
)
#: The noise of a formula is the median remainder of this many neighbouring panels.
NOISE_PANELS = 7
#: A miss counts as rounding up to this many times that noise.
NOISE_MARGIN = 1000
#: Enough samples for any low power of r to reach rounding level on a first panel.
SAMPLES = 14
#: The first of them lies at this fraction of the panel.
FIRST_SAMPLE = (1 - np.cos(np.pi / (2 * SAMPLES))) / 2
#: The error at which a panel is accepted, relative to the size of the function.
GOAL = 1e-14
#: A fit ends at this many panels, and what it then misses counts as its error.
MAX_PANELS = 4000
#: It also ends after this many rounds of cuts, twice what a singularity needs to reach rounding.
MAX_ROUNDS = 120
#: Edges are tested this far inside, relatively, so that a jump on an edge spoils neither panel.
INSET = 2e-15
#: A miss at an edge alone is confined to the sliver beyond the last sample.
SLIVER = 0.01
#: Where one polynomial cannot span an octave to this, a solver's long steps could miss detail.
DETAIL = 1e-7
#: Over this fraction of r, a function is straight on each side of a kink.
STRAIGHT = 1e-6
#: A smaller step across an edge is what the fit leaves of a kink, and no jump.
JUMP = 1e-11

Sampler = Callable[[Array], Array]


class Fit(NamedTuple):
    function: Piecewise
    #: The last edge, and a bound on the absolute error in each panel.
    end: float
    errors: Array
    #: The edges at which a solver's mesh needs a node, and whether the function jumps at any.
    breakpoints: Array
    jumps: bool

    def error(self, r: Array) -> Array:
        return self.errors[np.searchsorted(self.function.starts, r, side="right") - 1]


class _Panels(NamedTuple):
    values: Array
    #: The last terms of the series, the miss at the edges, and the error that is accepted.
    tail: Array
    miss: Array
    goal: Array

    def rough(self, edge_weight: float = SLIVER) -> Array:
        return ~(self.tail + edge_weight * self.miss <= self.goal)


def fit(sample: Sampler, size: Sampler, edges: Array, probes: Array, probed: Array) -> Fit:
    """Fit from the axis to the last edge. The panel up to the first edge is never cut.

    Args:
        sample: The function.
        size: Its typical size at each r, to which errors are relative.
        edges: The first edges, which are cut further where the function needs it.
        probes, probed: Radii below the last edge, and its values there.
    """
    first_edges, edges = edges, np.append(0, edges)
    for _ in range(MAX_ROUNDS):
        panels = _examine(sample, size, edges[:-1], edges[1:])
        function, fitted_edges = interpolate(edges, panels.values), edges
        # The worst probe of each panel. Those near the axis hold more rounding than the fit.
        misses = np.where(probes > edges[1], np.abs(function(probes) - probed), 0.0)
        owners = np.searchsorted(edges, probes, side="right") - 1
        worst = np.zeros(len(edges) - 1)
        np.maximum.at(worst, owners, misses)
        rough = panels.rough() & (edges[:-1] > 0)
        overlooked = (misses == worst[owners]) & (misses > 3 * panels.goal[owners]) & ~rough[owners]
        cuts = _find_cuts(sample, size, edges[:-1][rough], edges[1:][rough])
        more = np.union1d(edges, np.append(cuts, probes[overlooked]))
        if not len(edges) < len(more) <= MAX_PANELS:
            break
        edges = more
    # Rounding follows the terms of a formula, but a high step nearby is not one of them.
    terms = np.minimum(size(fitted_edges[1:]), np.abs(panels.values).max(axis=0) + 100)
    errors = 2 * (panels.tail + SLIVER * panels.miss + worst) + 4e-16 * terms
    breakpoints = _find_breakpoints(sample, size, fitted_edges, first_edges)
    steps = np.abs(function(breakpoints) - function(np.nextafter(breakpoints, 0)))
    return Fit(
        function,
        fitted_edges[-1],
        errors,
        breakpoints,
        bool((steps > JUMP * size(breakpoints)).any()),
    )


def rounding_noise(sample: Sampler, size: Sampler, edges: Array, r: Array) -> Array:
    """Return the noise at the radii r of a formula that loses its digits towards the axis.

    Noise spoils the series of every panel, and a kink or a small core only those of a few.
    Digits that are lost do not come back, even where the values settle on an exact zero.
    """
    edges = edges[edges < 100 * NEAR_AXIS]
    if len(edges) <= NOISE_PANELS:
        return np.zeros_like(r)
    tails = _examine(sample, size, edges[:-1], edges[1:]).tail
    medians = np.median(np.lib.stride_tricks.sliding_window_view(tails, NOISE_PANELS), axis=1)
    noise = np.maximum.accumulate(medians[::-1])[::-1]
    return np.interp(r, edges[NOISE_PANELS:], noise, right=0)


def axis_edge(
    sample: Sampler, size: Sampler, edges: Array, probes: Array, probed: Array, noise: Array
) -> int:
    """Return the index of the edge that makes the best panel from the axis.

    That is the longest one that fits, since many formulas, such as (1 - exp(-r))/r, lose
    digits to rounding as r falls. It must meet the function at every probe, to within that noise,
    so a core inside it is not passed over. If none fits, it is the one that comes nearest.
    """
    edges = edges[:-1][edges[:-1] < 1]
    panels = _examine(sample, size, 0 * edges, edges)
    errors = np.nan_to_num(panels.tail + panels.miss, nan=np.inf)
    allowed = NOISE_MARGIN * noise + 10 * _goal(size, probes)
    for index in np.flatnonzero(errors <= panels.goal)[::-1]:
        inside = probes < edges[index]
        function = interpolate(np.array([0, edges[index]]), panels.values[:, index, None])
        if (np.abs(function(probes[inside]) - probed[inside]) <= allowed[inside]).all():
            return int(index)
    return int(np.argmin(np.where(errors <= panels.goal, np.inf, errors)[: len(edges) // 2 + 1]))


def _goal(size: Sampler, r: Array) -> Array:
    """Allow for the rounding of a formula that divides by r, which no cutting removes."""
    return np.asarray(GOAL * size(r) * np.clip(0.1 / r, 1, 1e4))


def _examine(sample: Sampler, size: Sampler, left: Array, right: Array) -> _Panels:
    ends = [np.where(left > 0, left * (1 + INSET), right / 2), right * (1 - INSET)]
    values = sample(np.vstack([sample_points(left, right, SAMPLES), ends]))
    series = chebyshev_series(values[:-2])
    at_left = (-1.0) ** np.arange(SAMPLES) @ series
    # The function has no value on the axis for a panel to miss.
    left_miss = np.where(left > 0, np.abs(at_left - values[-2]), 0.0)
    miss = np.maximum(left_miss, np.abs(series.sum(0) - values[-1]))
    # On a steep slope the rounding of r itself shows. The cap keeps a jump from passing as one.
    steepness = np.minimum(np.ptp(values, axis=0) * right / (right - left), 1e5 * size(right))
    goal = np.where(left > 0, _goal(size, right), GOAL * size(right)) + 2e-15 * steepness
    return _Panels(values[:-2], np.abs(series[-2:]).sum(axis=0), miss, goal)


def _find_cuts(sample: Sampler, size: Sampler, left: Array, right: Array) -> Array:
    """Return one new edge for each rough panel.

    While only one half of a panel is rough, the search goes on in that half. So a kink or
    a jump gets a single edge, right on it, and not a pile of ever smaller panels.
    """
    cuts = [np.empty(0)]
    while len(left):
        middle = (left + right) / 2
        halves = _examine(sample, size, np.append(left, middle), np.append(middle, right))
        lower, upper = halves.rough(edge_weight=1).reshape(2, -1)
        go_on = (lower != upper) & (right - left > 8 * INSET * right)
        # Too narrow to examine: the jump lies where the values change the most.
        last = (lower != upper) & ~go_on
        # Both halves pass, and yet the panel is narrow: it holds a kink.
        kink = ~lower & ~upper & (right - left < STRAIGHT * right)
        cuts += [middle[(lower == upper) & ~kink], _pinpoint(sample, left[last], right[last])]
        cuts += [_corner(sample, left[kink], right[kink])]
        left, right = np.where(lower, [left, middle], [middle, right])[:, go_on]
    return np.concatenate(cuts)


def _corner(sample: Sampler, left: Array, right: Array) -> Array:
    """Return where the straight lines meet that continue the function from the two sides."""
    if not len(left):
        return left
    width = right - left
    before, first, last, after = sample(np.array([left - width, left, right, right + width]))
    fraction = (2 * last - first - after) / (first - before + last - after)
    return left + width * np.where((fraction > 0) & (fraction < 1), fraction, 0.5)


def _pinpoint(sample: Sampler, left: Array, right: Array) -> Array:
    if not len(left):
        return left
    r = left + (right - left) * np.linspace(-0.5, 1.5, 65)[:, None]
    return r[np.abs(np.diff(sample(r), axis=0)).argmax(axis=0) + 1, np.arange(len(left))]


def _find_breakpoints(sample: Sampler, size: Sampler, edges: Array, first_edges: Array) -> Array:
    """Return the edges that were added, their neighbours, and any with detail about them."""
    added = ~np.isin(edges, first_edges) & (edges > 0)
    r = edges[1:-1]
    near = _examine(sample, size, (edges[:-2] + r) / 2, (r + edges[2:]) / 2)
    wide = _examine(sample, size, r / 1.4, np.minimum(1.4 * r, edges[-1]))
    detailed = (near.tail > 10 * near.goal) | (wide.tail > DETAIL / GOAL * wide.goal)
    return r[added[:-2] | added[1:-1] | added[2:] | detailed]
