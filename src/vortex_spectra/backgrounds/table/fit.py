"""Turn rows of r, N and L into a smooth metric and its cone, and bound the error of both."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.backgrounds.piecewise import SampledBackground
from vortex_spectra.backgrounds.table.cone import outer_cone
from vortex_spectra.backgrounds.table.spline import EvenSpline, differences, measure_noise
from vortex_spectra.errors import InputError
from vortex_spectra.functions.piecewise import Piecewise, interpolate, sample_points

DEGREE = 7
MAX_FITTED_ROWS = 6000
MAX_BREAKPOINTS = 80
#: The distance to the alternative splines times this bounds the effect of the spacing.
SPACING_MARGIN = 2
#: The first few rows do not resolve the core if L/r makes this fraction of its change among them.
UNRESOLVED = 0.3
#: The rows have missed the core altogether if L - b r has reached this fraction of c in the first.
HIDDEN = 0.9


class Fitted(NamedTuple):
    function: Piecewise
    knots: Array
    #: A bound on the absolute error at the radii, and at the rows themselves.
    error: Array
    row_error: Array


def fit_metric(values: Array, rounding: Array, label: str, last_row: str) -> SampledBackground:
    """N and L/r are both even in r, and are what is fitted."""
    r, N, L = values
    end, off_axis, scale = float(r[-1]), r > 0, _core_scale(values)
    radii = subdivide(np.union1d(0, _thinned(r)), 2)[1:]
    lapse = _fit_column(r, N, rounding[0], 0, scale, radii)
    ratio = _fit_column(r[off_axis], L[off_axis], rounding[1, off_axis], 1, scale, radii)
    fitted = np.array([lapse.function(radii), ratio.function(radii)])
    dense = np.union1d(subdivide(np.append(ratio.function.starts, end), 8), radii)
    swung = np.minimum(lapse.function(dense), ratio.function(dense)) <= 0
    if swung.any():
        raise InputError(
            f"its rows near r = {dense[swung][0]:g} are too far apart, or too rough, to interpolate"
        )
    circumference = ratio.function.times_r()
    errors = np.array([lapse.row_error[off_axis], ratio.row_error * r[off_axis]])
    rows, slope = r[off_axis], float(circumference.powers[1, 0])
    b, drift = outer_cone(
        np.array([rows, lapse.function(rows), circumference(rows)]), errors, slope, last_row
    )
    bounds = np.array([lapse.error, ratio.error]) / fitted
    # Where the first rows do not resolve the core, the miss of L'(0) = 1 shows by how much.
    third = int(np.clip(np.searchsorted(rows, 2.5 * rows[0]), 2, len(rows) - 1))
    early = abs(slope - L[off_axis][third] / rows[third])
    unresolved = early > UNRESOLVED * abs(slope - b) + ratio.row_error[third]
    bounds[:, radii <= rows[third]] += (
        abs(1 / slope - 1) if unresolved else min(2 * abs(slope - 1), 3 * early)
    )
    offsets = L[off_axis] - b * rows
    if abs(offsets[0]) > HIDDEN * abs(offsets[-1]):
        # The core ends before the first row. Allow for one that is ten times smaller than that.
        bounds[:, radii < rows[0]] += min(10 * abs(offsets[0]) / (b * rows[0]), 0.5) * unresolved
    beyond = end * np.array([1.1, 1.5, 3, 100])
    outside = errors[:, -1:] / [[N[-1]], [L[-1]]] + drift[:, None] * np.minimum(
        3 * (1 - end / beyond), 1
    )
    knots = np.union1d(lapse.knots, ratio.knots)
    return SampledBackground(
        lapse.function.continued(end),
        circumference.continued(end, b),
        np.vstack([np.append(radii, beyond), np.hstack([bounds, outside])]),
        np.append(knots[:: len(knots) // MAX_BREAKPOINTS + 1], end),
        label,
    )


def _thinned(column: Array) -> Array:
    count = min(len(column), MAX_FITTED_ROWS)
    return column[np.round(np.linspace(0, 1, count) * (len(column) - 1)).astype(int)]


def _core_scale(values: Array) -> float:
    """Return the radius by which L/r has gone half of the way from the axis to its last value."""
    r, _, L = values[:, values[0] > 0]
    left = np.abs(L / r - L[-1] / r[-1])
    outer = np.flatnonzero(left >= np.quantile(left, 0.9) / 2)[-1]
    return float(np.clip(r[min(outer + 1, len(r) - 1)], r[1], r[-1] / 3))


def _fit_column(
    r: Array, column: Array, rounding: Array, power: int, scale: float, radii: Array
) -> Fitted:
    """Fit column/r^power.

    The bound on its error adds the noise, the scatter of the nearby rows, and the distance to two
    alternative splines, which measures the effect of the spacing: one of a lower degree, and one in
    another coordinate.
    """
    few, rounding = _thinned(r), np.maximum(rounding, 2e-15 * column)
    noise = np.maximum(_thinned(rounding), measure_noise(few, _thinned(column))) / few**power
    rows = few, _thinned(column) / few**power, noise
    spline = EvenSpline(*rows, scale, DEGREE)
    alternatives = [EvenSpline(*rows, scale, DEGREE - 2), EvenSpline(*rows, 2.5 * scale, DEGREE)]
    misses, scatter = np.abs(spline(r) - column / r**power), np.zeros_like(radii)
    np.maximum.at(scatter, np.minimum(np.searchsorted(radii, r), len(radii) - 1), misses)
    spacing = np.max(
        [np.abs(spline(radii) - alternative(radii)) for alternative in alternatives], axis=0
    )
    spacing += _coarseness(few, rows[1], noise, radii)
    spacing = np.maximum(spacing, _at_kinks(few, rows[1], noise, scale, radii))
    near = radii < few[3]
    if few[0] < few[3] / 4:
        # The fit assumes an even function. A polynomial through the first rows does not.
        # Crowded rows may lower its rank, of which NumPy warns unless asked for the full result.
        first, degree = slice(DEGREE + 1), min(DEGREE, len(few) // 2)
        plain = np.polynomial.Chebyshev.fit(
            few[first], rows[1][first], degree, full=True, w=1 / noise[first]
        )[0]
        spacing[near] = np.maximum(spacing[near], np.abs(plain(radii[near]) - spline(radii[near])))
    error = np.interp(radii, few, noise) + maximum_filter1d(scatter + SPACING_MARGIN * spacing, 9)
    # Panels no wider than a fifth of a unit in x hold the spline to rounding.
    octaves = scale * np.sinh(np.arange(0, np.arcsinh(r[-1] / scale), 0.2))
    edges = np.unique(np.concatenate([octaves, spline.knots, r[-1:]]))
    edges = edges[np.append(np.diff(edges) > 1e-9 * edges[1:], True)]
    function = interpolate(edges, spline(sample_points(edges[:-1], edges[1:])))
    return Fitted(function, spline.knots, error, np.interp(r, few, noise) + misses)


def _coarseness(r: Array, values: Array, noise: Array, radii: Array) -> Array:
    """Return a further error for each gap in which the function makes much of its whole change.

    All splines miss the same detail there, so their agreement shows nothing. The error falls with
    the fraction of the change as a spline's falls with the spacing.
    """
    steps = np.maximum(np.abs(np.diff(values)) - 2 * (noise[1:] + noise[:-1]), 0)
    errors = steps * (steps / (steps.sum() + 1e-300)) ** (DEGREE - 2)
    return errors[np.clip(np.searchsorted(r, radii) - 1, 0, len(steps) - 1)]


def _at_kinks(r: Array, values: Array, noise: Array, scale: float, radii: Array) -> Array:
    """Return the error beside a kink between two rows, which all splines round off alike.

    A smooth curve cancels in a difference of high order. A kink leaves about its own error there.
    """
    order = DEGREE + 3
    if len(r) <= order:
        return np.zeros_like(radii)
    sizes = np.pad(differences(np.arcsinh(r / scale), values, order), order // 2)
    return np.interp(radii, r, np.maximum(sizes - 3 * maximum_filter1d(noise, order + 1), 0))
