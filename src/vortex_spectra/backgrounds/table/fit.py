"""Turn rows of r, N and L into a smooth metric and its cone, and bound the error of both.

r is the distance from the axis, N the lapse and 2πL the circumference. The *core* is where they
change. Outside it the metric tends to a cone, N → a and L → b r + c. The functions that are fitted
are N and the *ratio* L/r, since both are even in r.

The *error envelope* bounds the relative errors of N and L on a grid of radii. It adds the noise of
the rows, the residuals of the fit, what the fit may miss between the rows, and past the last row
the change that may still be to come. `validation/table_sweep.py` checks the margins on random
tables of metrics that are known exactly.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.backgrounds.piecewise import SampledBackground
from vortex_spectra.backgrounds.table.cone import outer_cone
from vortex_spectra.backgrounds.table.spline import EvenSpline, measure_noise, scaled_differences
from vortex_spectra.errors import InputError
from vortex_spectra.functions.piecewise import Piecewise, interpolate, sample_points

#: The degree of the splines.
DEGREE = 7
#: A longer table is thinned to this many rows for the fit. All its rows count for the residuals.
MAX_FITTED_ROWS = 6000
#: At most this many knots become nodes of a solver's mesh.
MAX_BREAKPOINTS = 80
#: The least relative noise of any row.
MIN_NOISE = 2e-15
#: The distance to the alternative splines times this bounds the effect of the spacing.
SPACING_MARGIN = 2
#: An error bound is the largest among this many neighbouring radii, as it may cross zero at one.
ERROR_WINDOW = 9
#: Polynomial panels of this width in asinh(r/scale) hold a spline to rounding.
PANEL_WIDTH = 0.2
#: The first few rows do not resolve the core if L/r makes this fraction of its change among them.
UNRESOLVED = 0.3
#: The rows have missed the core altogether if L - b r has reached this fraction of c in the first.
HIDDEN = 0.9
#: Such a core may be this many times smaller than the first radius,
HIDDEN_CORE_FACTOR = 10
#: and add at most this relative error.
MAX_HIDDEN_ERROR = 0.5
#: The rows that probe the core reach at least to this multiple of the first radius.
FIRST_ROWS_REACH = 2.5
#: One alternative spline has a `scale` that is this many times larger.
OTHER_SCALE = 2.5
#: The envelope goes on past the last row, at these multiples of its radius.
OUTER_RADII = np.array([1.1, 1.5, 3, 100])


class ColumnFit(NamedTuple):
    """The fit of N or of L/r."""

    function: Piecewise
    #: The radii of the spline's knots.
    knots: Array
    #: A bound on the absolute error at each radius of the error envelope.
    error: Array
    #: A bound on the absolute error at each row, where the fit is surest.
    row_error: Array


def fit_metric(values: Array, rounding: Array, source: str, last_row: str) -> SampledBackground:
    """Return the background through the rows of a table.

    Args:
        values: r, N and L, of shape (3, rows), in ascending r.
        rounding: The rounding errors of N and L, of shape (2, rows).
        source: The name of the table.
        last_row: Where the last row stands in the file, for a message.

    Raises:
        InputError: The rows cannot be interpolated, or do not end in a cone.
    """
    all_r, N, all_L = values
    off_axis = all_r > 0
    r, L, end = all_r[off_axis], all_L[off_axis], float(all_r[-1])
    scale = _core_scale(r, L)
    # The error is bounded at the rows, and half way between them.
    radii = subdivide(np.union1d(0, _thinned(all_r)), 2)[1:]
    lapse = _fit_column(all_r, N, rounding[0], 0, scale, radii)
    ratio = _fit_column(r, L, rounding[1, off_axis], 1, scale, radii)
    _require_positive(lapse.function, ratio.function, radii)

    circumference = ratio.function.times_r()
    axis_slope = float(circumference.powers[1, 0])
    fitted_rows = np.array([r, lapse.function(r), circumference(r)])
    row_errors = np.array([lapse.row_error[off_axis], ratio.row_error * r])
    b, drift = outer_cone(fitted_rows, row_errors, axis_slope, last_row)

    inner_bounds = np.array([x.error / x.function(radii) for x in (lapse, ratio)])
    inner_bounds += _core_error(r, L, ratio.row_error, axis_slope, b, radii)
    # Past the last row the error grows from that row's own to include the cone's drift, all of
    # which is reached at 1.5 times its radius.
    outer_radii = end * OUTER_RADII
    drift_reached = np.minimum(3 * (1 - end / outer_radii), 1)
    outer_bounds = row_errors[:, -1:] / [[N[-1]], [L[-1]]] + drift[:, None] * drift_reached

    knots = np.union1d(lapse.knots, ratio.knots)
    return SampledBackground(
        lapse.function.continued(end),
        circumference.continued(end, b),
        envelope=np.vstack(
            [np.append(radii, outer_radii), np.hstack([inner_bounds, outer_bounds])]
        ),
        breakpoints=np.append(knots[:: len(knots) // MAX_BREAKPOINTS + 1], end),
        source=source,
    )


def _thinned(column: Array) -> Array:
    """Return at most MAX_FITTED_ROWS evenly picked rows, the first and the last among them."""
    count = min(len(column), MAX_FITTED_ROWS)
    return column[np.round(np.linspace(0, 1, count) * (len(column) - 1)).astype(int)]


def _core_scale(r: Array, L: Array) -> float:
    """Return the radius by which L/r has gone half of the way from the axis to its last value."""
    remaining = np.abs(L / r - L[-1] / r[-1])
    # A quantile, and not the maximum, ignores the rounding of L/r in the first rows.
    last_in_core = np.flatnonzero(remaining >= np.quantile(remaining, 0.9) / 2)[-1]
    return float(np.clip(r[min(last_in_core + 1, len(r) - 1)], r[1], r[-1] / 3))


def _require_positive(lapse: Piecewise, ratio: Piecewise, radii: Array) -> None:
    """Refuse fits that swing through zero between the rows."""
    dense = np.union1d(subdivide(np.append(ratio.starts, radii[-1]), 8), radii)
    is_bad = np.minimum(lapse(dense), ratio(dense)) <= 0
    if is_bad.any():
        radius = dense[is_bad][0]
        raise InputError(
            f"its rows near r = {radius:g} are too far apart, or too rough, to interpolate"
        )


def _core_error(
    r: Array, L: Array, ratio_errors: Array, axis_slope: float, b: float, radii: Array
) -> Array:
    """Return a further relative error at the `radii`, for a core that the first rows may miss.

    A regular axis has L'(0) = 1, so the fit's distance from that shows by how much they miss it.

    Args:
        r: The rows off the axis.
        L: The values of L there.
        ratio_errors: The errors of L/r there.
        axis_slope: The fit's L'(0).
        b: The slope of the cone.
        radii: The radii of the error envelope.
    """
    # The first rows are at least three, and end at this index.
    last_early_row = int(np.clip(np.searchsorted(r, FIRST_ROWS_REACH * r[0]), 2, len(r) - 1))
    early_change = abs(axis_slope - L[last_early_row] / r[last_early_row])
    in_first_rows = radii <= r[last_early_row]
    is_unresolved = early_change > UNRESOLVED * abs(axis_slope - b) + ratio_errors[last_early_row]
    if not is_unresolved:
        # A slope that is not 1 may be a true conical axis, so the rows' own change caps the error.
        return np.where(in_first_rows, min(2 * abs(axis_slope - 1), 3 * early_change), 0.0)

    errors = np.where(in_first_rows, abs(1 / axis_slope - 1), 0.0)
    first_offset, last_offset = np.abs(L - b * r)[[0, -1]]
    if first_offset > HIDDEN * last_offset:
        # The core ends before the first row.
        hidden_error = HIDDEN_CORE_FACTOR * first_offset / (b * r[0])
        errors[radii < r[0]] += min(hidden_error, MAX_HIDDEN_ERROR)
    return errors


def _fit_column(
    r: Array, column: Array, rounding: Array, power: int, scale: float, radii: Array
) -> ColumnFit:
    """Fit column/r^power. Its error adds the noise, the nearby residuals and the spacing's effect.

    Args:
        r: The radii of the rows.
        column: N or L there.
        rounding: The rounding error of each value.
        power: 0 for N, and 1 for L.
        scale: The radius of the core.
        radii: Where to bound the error.
    """
    fit_r, fit_column = _thinned(r), _thinned(column)
    rounding = _thinned(np.maximum(rounding, MIN_NOISE * column))
    noise = np.maximum(rounding, measure_noise(fit_r, fit_column)) / fit_r**power
    fit_values = fit_column / fit_r**power
    spline = EvenSpline(fit_r, fit_values, noise, scale, DEGREE)

    residuals = np.abs(spline(r) - column / r**power)
    # The largest residual among the rows next to each of the radii.
    scatter = np.zeros_like(radii)
    np.maximum.at(scatter, np.minimum(np.searchsorted(radii, r), len(radii) - 1), residuals)
    spacing = _spacing_error(spline, fit_r, fit_values, noise, radii)
    local_error = maximum_filter1d(scatter + SPACING_MARGIN * spacing, ERROR_WINDOW)
    return ColumnFit(
        _to_piecewise(spline, r[-1]),
        spline.knots,
        error=np.interp(radii, fit_r, noise) + local_error,
        row_error=np.interp(r, fit_r, noise) + residuals,
    )


def _to_piecewise(spline: EvenSpline, end: float) -> Piecewise:
    """Convert the spline in asinh(r/scale) to polynomials in r up to `end`, which need no SciPy."""
    regular = spline.scale * np.sinh(np.arange(0, np.arcsinh(end / spline.scale), PANEL_WIDTH))
    edges = np.unique(np.concatenate([regular, spline.knots, [end]]))
    # A knot may all but coincide with a regular edge.
    is_distinct = np.diff(edges) > 1e-9 * edges[1:]
    edges = edges[np.append(is_distinct, True)]
    return interpolate(edges, spline(sample_points(edges[:-1], edges[1:])))


def _spacing_error(
    spline: EvenSpline, r: Array, values: Array, noise: Array, radii: Array
) -> Array:
    """Estimate at the `radii` what the spline misses between the rows r, `values` ± `noise`.

    The main measure is its distance to two alternatives: one of a lower degree, and one in another
    coordinate. Further terms cover what all three get wrong alike.
    """
    fitted = spline(radii)
    lower_degree = EvenSpline(r, values, noise, spline.scale, DEGREE - 2)
    other_scale = EvenSpline(r, values, noise, OTHER_SCALE * spline.scale, DEGREE)
    errors = np.maximum(np.abs(fitted - lower_degree(radii)), np.abs(fitted - other_scale(radii)))
    errors += _coarseness_error(r, values, noise, radii)
    errors = np.maximum(errors, _kink_error(r, values, noise, spline.scale, radii))

    starts_near_axis = r[0] < r[3] / 4
    if starts_near_axis:
        # The splines assume an even function. A polynomial through the first rows does not.
        # Crowded rows may lower its rank, of which NumPy warns unless asked for the full result.
        first, degree = slice(DEGREE + 1), min(DEGREE, len(r) // 2)
        polynomial, _ = np.polynomial.Chebyshev.fit(
            r[first], values[first], degree, full=True, w=1 / noise[first]
        )
        near = radii < r[3]
        errors[near] = np.maximum(errors[near], np.abs(polynomial(radii[near]) - fitted[near]))
    return errors


def _coarseness_error(r: Array, values: Array, noise: Array, radii: Array) -> Array:
    """Return a further error for each gap in which the function makes much of its whole change.

    All splines miss the same detail there, so their agreement shows nothing. The error falls with
    the fraction of the change as a spline's falls with the spacing.
    """
    # The change across each gap, beyond twice what the noise of its two rows can explain.
    steps = np.maximum(np.abs(np.diff(values)) - 2 * (noise[1:] + noise[:-1]), 0)
    errors = steps * (steps / (steps.sum() + np.finfo(float).tiny)) ** (DEGREE - 2)
    return errors[np.clip(np.searchsorted(r, radii) - 1, 0, len(steps) - 1)]


def _kink_error(r: Array, values: Array, noise: Array, scale: float, radii: Array) -> Array:
    """Return the error beside a kink between two rows, which all splines round off alike.

    A smooth curve cancels in a difference of high order. A kink leaves about its own error there.
    """
    order = DEGREE + 3
    if len(r) <= order:
        return np.zeros_like(radii)
    sizes = np.pad(scaled_differences(np.arcsinh(r / scale), values, order), order // 2)
    # Noise alone stays below three times its bound in such a difference.
    beyond_noise = np.maximum(sizes - 3 * maximum_filter1d(noise, order + 1), 0)
    return np.interp(radii, r, beyond_noise)
