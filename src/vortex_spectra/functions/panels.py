"""Fit a function by adaptive polynomial panels, and locate its kinks, jumps and narrow features.

The function is first sampled on a fixed, dense set of radii, the probes. A panel, an interval
of r with one polynomial, is then split until its Chebyshev series has decayed to rounding level,
and its polynomial also matches the function at both edges and at every probe inside. The axis is
r = 0.

Throughout, `sample(r)` evaluates the function, and `size(r)` is its typical magnitude near r, to
which all tolerances are relative.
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

#: The initial edges, four to each octave. The offset keeps them off round radii, where kinks lie.
EDGES = 2.0 ** (np.arange(-60, 26, 0.25) + 0.2137)
#: Inside this radius the probes are a tenth as dense.
NEAR_AXIS = 1e-5
#: 600 probes to each factor of e, so that a feature wider than 1/500 of its radius meets one.
PROBES = np.exp(
    np.append(
        np.arange(np.log(EDGES[0]), np.log(NEAR_AXIS), 1 / 60),
        np.arange(np.log(NEAR_AXIS), np.log(EDGES[-1]), 1 / 600),
    )
)
#: Samples per panel: enough for any low power of r to reach rounding level on an initial panel.
SAMPLES = 14
#: The first sample lies at this fraction of the panel.
FIRST_SAMPLE = (1 - np.cos(np.pi / (2 * SAMPLES))) / 2
#: The relative error at which a panel is accepted.
TOLERANCE = 1e-14
#: The fit stops short of this many panels. What is then unresolved counts as its error.
MAX_PANELS = 4000
#: It also stops after this many rounds of splits, twice what a singularity needs to reach rounding.
MAX_ROUNDS = 120
#: The rounding of a typical formula, relative to its terms.
ROUNDING = 4e-16
#: Edges are tested this far inside, relatively, so that a jump on an edge spoils neither panel.
INSET = 2e-15
#: A residual at an edge alone is confined to the sliver beyond the last sample, and has its weight.
EDGE_WEIGHT = 0.01
#: A formula that divides by r has rounding that grows as 1/r. It is allowed for inside this radius,
DIVISION_RADIUS = 0.1
#: up to this factor on the tolerance.
MAX_DIVISION_FACTOR = 1e4
#: The largest |d ln f/d ln r| that loosens the tolerance. More would let a jump pass as a slope.
MAX_STEEPNESS = 1e5
#: A formula's noise is the median truncation error of this many neighbouring panels.
NOISE_PANELS = 7
#: A residual counts as rounding up to this many times that noise.
NOISE_MARGIN = 1000
#: Where one polynomial cannot span an octave to this error, a solver's steps could miss detail.
DETAIL = 1e-7
#: Over this fraction of r, a function is straight on each side of a kink.
STRAIGHT = 1e-6
#: A smaller relative step across an edge is what the fit leaves of a kink, and is no jump.
MIN_JUMP = 1e-11
#: In an error bound, the terms of a formula count as at most its value plus this amount.
LARGEST_TERMS = 100
#: A jump is confirmed by sampling this far to each side, relatively, and ten times as far.
JUMP_WIDTH = 1e-13

Sampler = Callable[[Array], Array]


class PanelFit(NamedTuple):
    """A function as piecewise polynomials from the axis to `end`."""

    function: Piecewise
    end: float
    #: A bound on the absolute error in each panel.
    errors: Array
    #: The edges at which a solver's mesh needs a node.
    breakpoints: Array
    #: Whether the polynomials step at a breakpoint, as they also do where the fit is unresolved.
    is_discontinuous: bool
    #: The breakpoints at which the function itself jumps.
    jump_radii: Array

    def error(self, r: Array) -> Array:
        """Return the bound on the absolute error at these radii."""
        return self.errors[np.searchsorted(self.function.starts, r, side="right") - 1]

    def stretched(self, unit: float) -> "PanelFit":
        """Return the fit of f(r/unit)."""
        return self._replace(
            function=self.function.stretched(unit),
            end=unit * self.end,
            breakpoints=unit * self.breakpoints,
            jump_radii=unit * self.jump_radii,
        )


class _Trial(NamedTuple):
    """How well one polynomial fits each of several panels."""

    #: The samples, as [sample, panel].
    values: Array
    #: The size of the last two terms of each Chebyshev series.
    truncation: Array
    #: The larger of the polynomial's two residuals at the edges.
    edge_residual: Array
    #: The absolute error that is accepted.
    tolerance: Array

    def is_unresolved(self, edge_weight: float = EDGE_WEIGHT) -> Array:
        """Mark the panels whose error exceeds the tolerance, or is NaN."""
        return ~(self.truncation + edge_weight * self.edge_residual <= self.tolerance)


def fit_panels(
    sample: Sampler, size: Sampler, initial_edges: Array, probes: Array, probe_values: Array
) -> PanelFit:
    """Fit from the axis to the last edge, splitting panels until each is resolved.

    Args:
        sample: The function.
        size: Its typical magnitude at each r.
        initial_edges: Ascending radii. The panel from the axis to the first is never split.
        probes: Radii below the last edge, at which the fit is checked.
        probe_values: The function there.
    """
    next_edges = np.append(0, initial_edges)
    for _ in range(MAX_ROUNDS):
        edges = next_edges
        trial = _try_panels(sample, size, edges[:-1], edges[1:])
        function = interpolate(edges, trial.values)

        # The probes in the panel on the axis hold more rounding than the fit, and are ignored.
        residuals = np.where(probes > edges[1], np.abs(function(probes) - probe_values), 0.0)
        panel_of_probe = np.searchsorted(edges, probes, side="right") - 1
        worst_residual = np.zeros(len(edges) - 1)
        np.maximum.at(worst_residual, panel_of_probe, residuals)

        unresolved = trial.is_unresolved() & (edges[:-1] > 0)
        splits = _find_splits(sample, size, edges[:-1][unresolved], edges[1:][unresolved])
        # A panel that looks resolved may hide a narrow feature. Split it at its worst probe.
        is_worst = residuals == worst_residual[panel_of_probe]
        is_missed = residuals > 3 * trial.tolerance[panel_of_probe]
        hidden_features = probes[is_worst & is_missed & ~unresolved[panel_of_probe]]

        next_edges = np.union1d(edges, np.append(splits, hidden_features))
        if not len(edges) < len(next_edges) <= MAX_PANELS:
            break

    # Rounding follows the terms of a formula, but a high step nearby is not one of them.
    term_sizes = np.minimum(size(edges[1:]), np.abs(trial.values).max(axis=0) + LARGEST_TERMS)
    fit_errors = trial.truncation + EDGE_WEIGHT * trial.edge_residual + worst_residual
    errors = 2 * fit_errors + ROUNDING * term_sizes

    breakpoints = _find_breakpoints(sample, size, edges, initial_edges)
    steps = np.abs(function(breakpoints) - function(np.nextafter(breakpoints, 0)))
    is_step = steps > MIN_JUMP * size(breakpoints)
    outer_panel = np.searchsorted(edges, breakpoints)
    exceeds_errors = steps > errors[outer_panel - 1] + errors[outer_panel]
    jump_radii = _confirm_jumps(sample, size, breakpoints[is_step & exceeds_errors])
    return PanelFit(function, edges[-1], errors, breakpoints, bool(is_step.any()), jump_radii)


def rounding_noise(sample: Sampler, size: Sampler, edges: Array, r: Array) -> Array:
    """Estimate at the radii r the absolute noise of a formula that loses digits towards the axis.

    Noise spoils the series of every panel, and a kink or a small core only those of a few, which
    the median removes. Digits that are lost do not come back, even where the values settle on an
    exact zero, so the estimate never falls towards the axis.
    """
    edges = edges[edges < 100 * NEAR_AXIS]
    if len(edges) <= NOISE_PANELS:
        return np.zeros_like(r)
    truncation = _try_panels(sample, size, edges[:-1], edges[1:]).truncation
    medians = np.median(np.lib.stride_tricks.sliding_window_view(truncation, NOISE_PANELS), axis=1)
    noise = np.maximum.accumulate(medians[::-1])[::-1]
    return np.interp(r, edges[NOISE_PANELS:], noise, right=0)


def find_axis_edge(
    sample: Sampler, size: Sampler, edges: Array, probes: Array, probe_values: Array, noise: Array
) -> int:
    """Return the index of the edge at which the panel on the axis should end.

    That is the longest panel that fits, since many formulas, such as (1 - exp(-r))/r, lose digits
    as r falls. It must match every probe to within the `noise` there, so that a core inside it is
    not passed over. If none fits, it is the best of the inner half.
    """
    edges = edges[:-1][edges[:-1] < 1]
    trial = _try_panels(sample, size, np.zeros_like(edges), edges)
    errors = np.nan_to_num(trial.truncation + trial.edge_residual, nan=np.inf)
    is_resolved = errors <= trial.tolerance
    allowed = NOISE_MARGIN * noise + 10 * _tolerance(size, probes)
    for index in np.flatnonzero(is_resolved)[::-1]:
        inside = probes < edges[index]
        polynomial = interpolate(np.array([0, edges[index]]), trial.values[:, index, None])
        if (np.abs(polynomial(probes[inside]) - probe_values[inside]) <= allowed[inside]).all():
            return int(index)
    # Each panel that looked resolved has missed a probe.
    errors[is_resolved] = np.inf
    return int(np.argmin(errors[: len(edges) // 2 + 1]))


def _tolerance(size: Sampler, r: Array) -> Array:
    """Return the absolute tolerance at r, with room for the rounding of a division by r."""
    return np.asarray(TOLERANCE * size(r) * np.clip(DIVISION_RADIUS / r, 1, MAX_DIVISION_FACTOR))


def _try_panels(sample: Sampler, size: Sampler, left: Array, right: Array) -> _Trial:
    """Interpolate the function on each panel from `left` to `right`, and measure the error."""
    # The function has no value on the axis, so a panel that starts there has no left residual.
    is_off_axis = left > 0
    inset_edges = [np.where(is_off_axis, left * (1 + INSET), right / 2), right * (1 - INSET)]
    all_values = sample(np.vstack([sample_points(left, right, SAMPLES), inset_edges]))
    values, left_values, right_values = all_values[:-2], all_values[-2], all_values[-1]

    series = chebyshev_series(values)
    left_residual = np.abs((-1.0) ** np.arange(SAMPLES) @ series - left_values)
    right_residual = np.abs(series.sum(axis=0) - right_values)
    edge_residual = np.maximum(np.where(is_off_axis, left_residual, 0.0), right_residual)

    # On a steep slope the rounding of r itself shows, in proportion to r f'.
    log_slope = np.ptp(all_values, axis=0) * right / (right - left)
    rounding_of_r = INSET * np.minimum(log_slope, MAX_STEEPNESS * size(right))
    tolerance = np.where(is_off_axis, _tolerance(size, right), TOLERANCE * size(right))
    truncation = np.abs(series[-2:]).sum(axis=0)
    return _Trial(values, truncation, edge_residual, tolerance + rounding_of_r)


def _find_splits(sample: Sampler, size: Sampler, left: Array, right: Array) -> Array:
    """Return one new edge for each unresolved panel.

    While only one half of a panel is unresolved, bisection goes on in that half. So a kink or a
    jump gets a single edge, right on it, and not a pile of ever smaller panels.
    """
    splits = [np.empty(0)]
    while len(left):
        middle = (left + right) / 2
        halves = _try_panels(sample, size, np.append(left, middle), np.append(middle, right))
        lower_fails, upper_fails = halves.is_unresolved(edge_weight=1).reshape(2, -1)
        one_fails = lower_fails != upper_fails
        is_too_narrow = ~(right - left > 8 * INSET * right)

        holds_jump = one_fails & is_too_narrow
        holds_kink = ~lower_fails & ~upper_fails & (right - left < STRAIGHT * right)
        splits.append(middle[~one_fails & ~holds_kink])
        splits.append(_locate_jumps(sample, left[holds_jump], right[holds_jump]))
        splits.append(_locate_kinks(sample, left[holds_kink], right[holds_kink]))

        failing_halves = np.where(lower_fails, [left, middle], [middle, right])
        left, right = failing_halves[:, one_fails & ~is_too_narrow]
    return np.concatenate(splits)


def _locate_kinks(sample: Sampler, left: Array, right: Array) -> Array:
    """Return where the straight lines meet that continue the function from a panel's two sides."""
    if not len(left):
        return left
    width = right - left
    before, first, last, after = sample(np.array([left - width, left, right, right + width]))
    # Where in the panel the line through the first two values meets that through the last two.
    fraction = (2 * last - first - after) / (first - before + last - after)
    return left + width * np.where((fraction > 0) & (fraction < 1), fraction, 0.5)


def _locate_jumps(sample: Sampler, left: Array, right: Array) -> Array:
    """Return where the function changes most, in or beside panels a few rounding steps wide."""
    if not len(left):
        return left
    r = left + (right - left) * np.linspace(-0.5, 1.5, 65)[:, None]
    after_largest_step = np.abs(np.diff(sample(r), axis=0)).argmax(axis=0) + 1
    return r[after_largest_step, np.arange(len(left))]


def _confirm_jumps(sample: Sampler, size: Sampler, radii: Array) -> Array:
    """Return those radii at which the function jumps, and not merely its fit.

    The change across a jump is the same over a tenfold width. That of a continuous function,
    however steep or poorly resolved, grows with the width.
    """
    if not len(radii):
        return radii
    offsets = JUMP_WIDTH * np.array([-10, -1, 1, 10])[:, None]
    far_below, below, above, far_above = sample(radii * (1 + offsets))
    height = np.abs(above - below)
    is_abrupt = height > 0.9 * np.abs(far_above - far_below)
    return radii[is_abrupt & (height > MIN_JUMP * size(radii))]


def _find_breakpoints(sample: Sampler, size: Sampler, edges: Array, initial_edges: Array) -> Array:
    """Return the edges at which a solver's mesh needs a node.

    These are the edges that the fit has added to the initial ones, their neighbours, and any edge
    across which one polynomial fails, as it lies on a kink or among fine detail.
    """
    is_added = ~np.isin(edges, initial_edges) & (edges > 0)
    is_at_or_beside_added = is_added[:-2] | is_added[1:-1] | is_added[2:]
    r = edges[1:-1]
    straddling = _try_panels(sample, size, (edges[:-2] + r) / 2, (r + edges[2:]) / 2)
    # A factor 1.4 to each side spans an octave.
    octave = _try_panels(sample, size, r / 1.4, np.minimum(1.4 * r, edges[-1]))
    is_on_kink = straddling.truncation > 10 * straddling.tolerance
    has_detail = octave.truncation > DETAIL / TOLERANCE * octave.tolerance
    return r[is_at_or_beside_added | is_on_kink | has_detail]
