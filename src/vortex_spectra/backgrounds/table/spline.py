"""Fit an even function through noisy rows, on any grid.

The spline is in x = asinh(r/scale), which is r near the axis and ln r far from it. There a tail
such as c/r is as smooth as the core, and rows that thin out geometrically lie evenly. It is
fitted by weighted least squares, with knots added only where the rows demand them: so it
interpolates exact data, and smooths rounded data without amplifying the noise.
"""

import numpy as np
from scipy.interpolate import BSpline, make_lsq_spline
from scipy.ndimage import median_filter

from vortex_spectra.arrays import Array

#: Rows closer than this fraction of the next gap count as one place for a knot.
CLUSTERED = 0.1
#: The order of the differences that measure the noise.
DIFFERENCE_ORDER = 5
#: Their median is taken over this many rows.
NOISE_ROWS = 15
#: The largest of many normal deviates, over their median size.
PEAK_OVER_MEDIAN = 4.0


class EvenSpline:
    def __init__(self, r: Array, values: Array, noise: Array, scale: float, degree: int) -> None:
        """Halve each stretch of rows that the spline misses by more than their noise."""
        self.scale = scale
        x = np.arcsinh(r / scale)
        sites, mirrored = _sites(x), np.append(np.flatnonzero(x > 0)[::-1], np.arange(len(x)))
        signed = x[mirrored] * np.where(np.arange(len(mirrored)) < len(mirrored) - len(x), -1, 1)
        weights = 1 / np.minimum(noise, 1e6 * noise.min())
        # Knots on any sites short of the last few leave the fit determined.
        last = len(sites) - (degree + 3) // 2
        owners = np.clip(np.searchsorted(sites, x, side="right") - 1, 0, max(last, 0))
        chosen = np.array([last // 2]) if last >= 0 else np.empty(0, int)
        while True:
            inner = np.union1d(-sites[chosen], sites[chosen])
            knots = np.concatenate([[-x[-1]] * (degree + 1), inner, [x[-1]] * (degree + 1)])
            self._spline: BSpline = make_lsq_spline(
                signed, values[mirrored], knots, degree, weights[mirrored]
            )
            missed = np.abs(self._spline(x) - values) > 1.3 * noise
            bounds = np.union1d(chosen, [-1, last + 1])
            stretches = np.searchsorted(bounds, owners[missed])
            # A miss beside a stretch that cannot be halved is met by halving its neighbours.
            stuck = stretches[np.diff(bounds)[stretches - 1] == 1]
            stretches = np.clip(
                np.concatenate([stretches, stuck - 1, stuck + 1]), 1, len(bounds) - 1
            )
            more = np.union1d(
                chosen, np.maximum((bounds[stretches - 1] + bounds[stretches]) // 2, 0)
            )
            if len(more) == len(chosen):
                break
            chosen = more
        self.knots = scale * np.sinh(inner[inner > 0])

    def __call__(self, r: Array) -> Array:
        return np.asarray(self._spline(np.arcsinh(r / self.scale)))


def _sites(x: Array) -> Array:
    """Return the rows that may carry a knot. Two that nearly coincide would make the fit swing."""
    sites = x.copy()
    while len(sites) > 5:
        gaps = np.diff(sites)
        crowded = gaps < CLUSTERED * np.maximum(np.append(gaps[1:], 0), np.append(0, gaps[:-1]))
        crowded[1:] &= ~crowded[:-1]
        if not crowded.any():
            break
        sites = np.delete(sites, np.minimum(np.flatnonzero(crowded) + 1, len(sites) - 2))
    if sites[0] < CLUSTERED * (sites[1] - sites[0]):
        sites[0] = 0
    return sites


def measure_noise(r: Array, values: Array) -> Array:
    """Estimate the scatter of each row from high differences, in which a smooth curve cancels.

    Where the rows are too coarse for it to cancel, as in a core, the outer rows' figure is used.
    They lie nearly on a line, for which a second difference will do.
    """
    sizes = differences(r, values, DIFFERENCE_ORDER)
    outer = min(np.median(x[-max(len(r) // 5, 3) :]) for x in (sizes, differences(r, values, 2)))
    # Many rows are smoothed over more of them, so that one chance lull does not set the noise.
    local = median_filter(sizes, max(NOISE_ROWS, min(len(sizes) // 8, 301)), mode="reflect")
    noise = PEAK_OVER_MEDIAN * np.minimum(local, outer)
    return np.pad(noise, (DIFFERENCE_ORDER // 2, (DIFFERENCE_ORDER + 1) // 2), "edge")


def differences(r: Array, values: Array, order: int) -> Array:
    """Return the size of each divided difference, scaled so that noise keeps its own size."""
    windows, samples = (np.lib.stride_tricks.sliding_window_view(x, order + 1) for x in (r, values))
    spans = (windows[:, :, None] - windows[:, None, :]) / np.ptp(windows, axis=1)[:, None, None]
    weights = 1 / (spans + np.eye(order + 1)).prod(axis=2)
    return np.asarray(np.abs((weights * samples).sum(axis=1)) / np.linalg.norm(weights, axis=1))
