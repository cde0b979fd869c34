"""Fit an even function of r through noisy rows, on any grid, and measure that noise.

The spline is in x = asinh(r/scale), which is r near the axis and ln r far from it. There a tail
such as c/r is as smooth as the core, and rows that thin out geometrically lie evenly. It is
fitted by weighted least squares, with knots added only where the rows demand them: so it
interpolates exact data, and smooths rounded data without amplifying the noise.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import BSpline, make_lsq_spline
from scipy.ndimage import median_filter

from vortex_spectra.arrays import Array

#: Two rows whose gap is below this fraction of a neighbouring gap count as one site for a knot.
CLUSTERED = 0.1
#: The spline needs more knots where a residual exceeds this many times the noise.
MAX_RESIDUAL = 1.3
#: The weights of two rows differ by at most this factor, which keeps the fit well conditioned.
MAX_WEIGHT_RATIO = 1e6
#: The order of the differences that measure the noise.
DIFFERENCE_ORDER = 5
#: Their median is taken over at least this many rows,
MIN_NOISE_ROWS = 15
#: and in a long table over up to this many, so that one chance lull does not set the noise.
MAX_NOISE_ROWS = 301
#: The largest of many normal deviates, over their median size.
PEAK_OVER_MEDIAN = 4.0


class EvenSpline:
    """A least-squares spline through the rows and their mirror images at -r.

    Attributes:
        knots: The radii of the interior knots.
    """

    def __init__(self, r: Array, values: Array, noise: Array, scale: float, degree: int) -> None:
        """Add knots until each residual is within the noise, or the rows allow no more.

        Args:
            r: The radii of the rows, ascending.
            values: The function there.
            noise: A positive bound on the error of each value.
            scale: The radius at which x turns from linear to logarithmic.
            degree: The degree of the spline.
        """
        self.scale = scale
        x = np.arcsinh(r / scale)
        # The rows in the order of x, after their mirror images at -x.
        mirrored = np.flatnonzero(x > 0)[::-1]
        rows, signed_x = np.append(mirrored, np.arange(len(x))), np.append(-x[mirrored], x)
        weights = 1 / np.minimum(noise, MAX_WEIGHT_RATIO * noise.min())

        # A site is an x that may carry a knot, and `chosen` has the indices of those that do.
        sites = _knot_sites(x)
        # The last few sites get no knot, so that the spline has no more coefficients than data.
        last_site = len(sites) - (degree + 3) // 2
        site_of_row = np.clip(np.searchsorted(sites, x, side="right") - 1, 0, max(last_site, 0))
        chosen = np.array([last_site // 2]) if last_site >= 0 else np.empty(0, int)
        while True:
            interior = np.union1d(-sites[chosen], sites[chosen])
            knots = np.concatenate([[-x[-1]] * (degree + 1), interior, [x[-1]] * (degree + 1)])
            self._spline: BSpline = make_lsq_spline(
                signed_x, values[rows], knots, degree, weights[rows]
            )
            is_missed = np.abs(self._spline(x) - values) > MAX_RESIDUAL * noise
            refined = _bisect_intervals(chosen, site_of_row[is_missed], last_site)
            if len(refined) == len(chosen):
                break
            chosen = refined
        self.knots = scale * np.sinh(interior[interior > 0])

    def __call__(self, r: Array) -> Array:
        return np.asarray(self._spline(np.arcsinh(r / self.scale)))


def _knot_sites(x: Array) -> Array:
    """Return the x that may carry a knot. Two that nearly coincide would make the fit swing."""
    sites = x.copy()
    # With five sites or fewer, the spline has hardly a knot to place.
    while len(sites) > 5:
        gaps = np.diff(sites)
        wider_neighbour = np.maximum(np.append(gaps[1:], 0), np.append(0, gaps[:-1]))
        is_crowded = gaps < CLUSTERED * wider_neighbour
        # Of two crowded gaps in a row, close only the first in this pass.
        is_crowded[1:] &= ~is_crowded[:-1]
        if not is_crowded.any():
            break
        sites = np.delete(sites, np.minimum(np.flatnonzero(is_crowded) + 1, len(sites) - 2))
    # A first site near the axis would nearly coincide with its own mirror image.
    if sites[0] < CLUSTERED * (sites[1] - sites[0]):
        sites[0] = 0
    return sites


def _bisect_intervals(chosen: Array, missed: Array, last_site: int) -> Array:
    """Add a knot in the middle of each interval between knots in which the spline misses a row.

    Args:
        chosen: The indices of the sites that have a knot.
        missed: The index of the site of each missed row.
        last_site: The highest index that may get a knot.

    Returns:
        The indices of the old and the new knots.
    """
    ends = np.union1d(chosen, [-1, last_site + 1])
    # Interval i runs from ends[i - 1] to ends[i].
    intervals = np.searchsorted(ends, missed)
    # If an interval has no free site left, its two neighbours are bisected instead.
    full = intervals[np.diff(ends)[intervals - 1] == 1]
    intervals = np.clip(np.concatenate([intervals, full - 1, full + 1]), 1, len(ends) - 1)
    middles = np.maximum((ends[intervals - 1] + ends[intervals]) // 2, 0)
    return np.union1d(chosen, middles)


def measure_noise(r: Array, values: Array) -> Array:
    """Bound the scatter of each row from high differences, in which a smooth curve cancels.

    Where the rows are too coarse for it to cancel, as in a core, the noise of the outer fifth of
    the rows caps the result. Those lie nearly on a line, for which a second difference will do.
    """
    high, second = scaled_differences(r, values, DIFFERENCE_ORDER), scaled_differences(r, values, 2)
    outer_rows = max(len(r) // 5, 3)
    outer = min(np.median(high[-outer_rows:]), np.median(second[-outer_rows:]))
    window = max(MIN_NOISE_ROWS, min(len(high) // 8, MAX_NOISE_ROWS))
    noise = PEAK_OVER_MEDIAN * np.minimum(median_filter(high, window, mode="reflect"), outer)
    return np.pad(noise, (DIFFERENCE_ORDER // 2, (DIFFERENCE_ORDER + 1) // 2), "edge")


def scaled_differences(r: Array, values: Array, order: int) -> Array:
    """Return the size of the divided difference of each run of `order` + 1 rows.

    Its weights are normalised, so that noise keeps its own size.
    """
    radii, samples = sliding_window_view(r, order + 1), sliding_window_view(values, order + 1)
    separations = (radii[:, :, None] - radii[:, None, :]) / np.ptp(radii, axis=1)[:, None, None]
    # The identity puts 1 in place of each point's separation from itself.
    weights = 1 / (separations + np.eye(order + 1)).prod(axis=2)
    return np.asarray(np.abs((weights * samples).sum(axis=1)) / np.linalg.norm(weights, axis=1))
