"""Turn rows of r, N and L into a smooth metric, and bound its error.

N is even in r and L is odd, so the rows are mirrored through the axis. A spline
is fitted by least squares, with knots added only where the rows demand them: it
interpolates exact data, and smooths rounded data without amplifying the noise.
"""

import math

import numpy as np
from scipy.interpolate import BSpline, make_lsq_spline
from scipy.ndimage import maximum_filter1d

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.functions.piecewise import Piecewise
from vortex_spectra.backgrounds.sampled import SampledBackground
from vortex_spectra.errors import InputError

DEGREE = 7
MAX_FITTED_ROWS = 6000
MAX_JOINTS = 80
#: The most that N or L' may change, relatively, over the last quarter of the table.
CONICAL = 2e-3


def fit_metric(values: Array, rounding: Array, label: str, last_row: str) -> SampledBackground:
    r, N, L = values
    end = float(r[-1])
    radii = subdivide(np.union1d(0, _thinned(r)), 2)[1:]
    lapse, lapse_error = _fit_column(r, N, rounding[0], 1, radii)
    circumference, circumference_error = _fit_column(r, L, rounding[1], -1, radii)
    errors = np.array([lapse_error, circumference_error])
    fitted = np.array([lapse(radii), circumference(radii)])
    if (fitted <= 0).any():
        raise InputError(
            f"its rows near r = {radii[(fitted <= 0).any(axis=0)][0]:g} are too far apart, "
            "or too rough, to interpolate"
        )
    b, drift = _outer_cone(lapse, circumference, end, errors[:, -1], last_row)
    bounds = errors / np.maximum(fitted, [[0], [L[r > 0][0]]])
    # Where the first rows do not resolve the core, the miss of L'(0) = 1 shows by how much.
    slope, third = circumference.powers[1, 0], np.flatnonzero(r > 0)[2]
    bounds[:, radii <= r[third]] += min(abs(slope - 1), 3 * abs(slope - L[third] / r[third]))
    beyond = end * np.array([1.1, 1.5, 3, 100])
    outside = bounds[:, -1:] + drift[:, None] * np.minimum(3 * (1 - end / beyond), 1)
    knots = np.union1d(lapse.starts, circumference.starts)[1:]
    return SampledBackground(
        lapse.continued(end),
        circumference.continued(end, b),
        np.vstack([np.append(radii, beyond), np.hstack([bounds, outside])]),
        np.append(knots[:: len(knots) // MAX_JOINTS + 1], end),
        label,
    )


def _thinned(column: Array) -> Array:
    count = min(len(column), MAX_FITTED_ROWS)
    return column[np.round(np.linspace(0, 1, count) * (len(column) - 1)).astype(int)]


def _fit_column(
    r: Array, column: Array, rounding: Array, parity: int, radii: Array
) -> tuple[Piecewise, Array]:
    """Return the fit, and at the radii a bound on its error.

    The bound adds the rounding, the scatter of the nearby rows, and the distance
    to a spline of lower degree, which measures the effect of the spacing.
    """
    if parity < 0 and r[0] > 0:
        r, column, rounding = np.append(0, r), np.append(0, column), np.append(0, rounding)
    rows = _thinned(r), _thinned(column), _thinned(rounding)
    spline, rival = (_adaptive_spline(*rows, parity, degree) for degree in (DEGREE, DEGREE - 2))
    scatter = np.zeros_like(radii)
    nearest = np.minimum(np.searchsorted(radii, r), len(radii) - 1)
    np.maximum.at(scatter, nearest, np.abs(spline(r) - column))
    spacing = np.abs(spline(radii) - rival(radii))
    error = np.interp(radii, r, rounding) + maximum_filter1d(scatter + 3 * spacing, 13)
    starts = np.union1d(0, spline.t[(spline.t > 0) & (spline.t < r[-1])])
    powers = np.array([spline(starts, nu=k) / math.factorial(k) for k in range(DEGREE + 1)])
    if parity < 0:
        powers[0, 0] = 0
    return Piecewise(starts, powers), error


def _adaptive_spline(r: Array, column: Array, rounding: Array, parity: int, degree: int) -> BSpline:
    """Halve each stretch of rows that the spline misses by more than their noise."""
    off_axis = r > 0
    x = np.concatenate([-r[off_axis][::-1], r])
    y = np.concatenate([parity * column[off_axis][::-1], column])
    # Knots on any rows short of the last few leave the fit determined.
    last = len(r) - (degree + 3) // 2

    def fit(rows: Array) -> tuple[BSpline, Array]:
        inner = np.union1d(-r[rows], r[rows])
        knots = np.concatenate([[x[0]] * (degree + 1), inner, [x[-1]] * (degree + 1)])
        spline = make_lsq_spline(x, y, knots, degree)
        return spline, np.abs(spline(r) - column)

    # A fit too flexible to miss any real feature leaves the noise alone as its residual.
    noise = 6 * np.median(fit(np.arange(1, last + 1, 2))[1]) if len(r) > 60 else 0
    allowed = np.maximum(1.3 * rounding, np.maximum(noise, 4e-15 * np.abs(column).max()))
    rows = np.array([last // 2])
    while True:
        spline, misses = fit(rows)
        bounds = np.union1d(rows, [-1, last + 1])
        stretches = np.searchsorted(bounds, np.minimum(np.flatnonzero(misses > allowed), last))
        # A miss beside a stretch that cannot be halved is met by halving its neighbours.
        stuck = stretches[np.diff(bounds)[stretches - 1] == 1]
        stretches = np.clip(np.concatenate([stretches, stuck - 1, stuck + 1]), 1, len(bounds) - 1)
        more = np.union1d(rows, np.maximum((bounds[stretches - 1] + bounds[stretches]) // 2, 0))
        if len(more) == len(rows):
            return spline
        rows = more


def _outer_cone(
    lapse: Piecewise, circumference: Piecewise, end: float, errors: Array, last_row: str
) -> tuple[float, Array]:
    """Return b, and bounds on the relative change of N and L past the last row."""
    spans = end / 2.0 ** np.arange(1, 12)
    secants = (circumference(np.array(end)) - circumference(end - spans)) / spans
    doubts = 2 * errors[1] / spans[1:] + np.abs(np.diff(secants))
    b = float(secants[1:][np.argmin(doubts)])
    eighths = end * np.linspace(0, 1, 9)
    N, slopes = lapse(eighths), np.diff(circumference(eighths)) / (end / 8)
    late = np.abs([N[-1] - N[-3], slopes[-1] - slopes[-3]])
    whole = np.array([np.ptp(N), np.ptp(np.append(slopes, circumference.powers[1, 0]))])
    scales = np.array([N[-1], b])
    real = late - errors * [2, 32 / end]
    if b <= doubts.min() or (real > np.minimum(CONICAL * scales, whole / 5 + 1e-12)).any():
        raise InputError(
            f"it ends at r = {end:g}, in {last_row}, where the metric is not yet conical: over "
            f"the last quarter N goes from {N[-3]:.6g} to {N[-1]:.6g}, and L' from "
            f"{slopes[-3]:.6g} to {slopes[-1]:.6g}. Extend the table to where N is constant "
            "and L rises in a straight line"
        )
    # A tail that decays as 1/r or faster has at most this much change still to come.
    return b, (4 * late + [0, doubts.min()]) / scales
