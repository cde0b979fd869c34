"""The cone that a table ends in: its slope b, and how far a and b may be from their limits."""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError

#: The most that N or L' may change, relatively, over the last quarter of the table.
CONICAL = 2e-3
#: The stretches over which a remaining change is sought start at these fractions of the last
#: radius.
STRETCHES = (0.7, 0.5, 0.25)
#: The margin on the change that is still to come past the last row.
TAIL_MARGIN = 1.5


class Trend(NamedTuple):
    """The change of N and of L' over an outer stretch of rows."""

    start: int
    slopes: Array
    change: Array
    noise: Array
    #: A tail that decays as 1/r or faster has at most this many times `change` still to come.
    to_come: Array


def outer_cone(rows: Array, errors: Array, axis_slope: float, last_row: str) -> tuple[float, Array]:
    """Return b, and bounds on the relative errors of a and b.

    `rows` holds r and the fitted N and L there. Between distant rows the fit is less sure than
    they are, so it is read nowhere else. `errors` bounds those of N and L.
    """
    r, N, L = rows
    b, trend = _slope(r, L, errors[1]), _trend(rows, errors, STRETCHES[0])
    scales, whole = (
        np.array([N[-1], b]),
        np.array([np.ptp(N), np.abs(trend.slopes - axis_slope).max()]),
    )
    real = (trend.change - trend.noise) * np.minimum(trend.to_come / 3, 1)
    if b <= trend.noise[1] / 4 or (real > np.minimum(CONICAL * scales, whole / 5 + 1e-12)).any():
        raise InputError(
            f"it ends at r = {r[-1]:g}, in {last_row}, where the metric is not yet conical: from "
            f"r = {r[trend.start]:g} on, N goes from {N[trend.start]:.6g} to {N[-1]:.6g}, and L' "
            f"from {trend.slopes[0]:.6g} to {trend.slopes[1]:.6g}. Extend the table to where N is "
            "constant and L rises in a straight line"
        )
    # While a stretch shows no change beyond its noise, a longer one gives a tighter bound.
    bounds, quiet = np.full(2, np.inf), np.ones(2, dtype=bool)
    for trend in (_trend(rows, errors, fraction) for fraction in STRETCHES):
        bound = TAIL_MARGIN * trend.to_come * (trend.change + trend.noise)
        bound[1] += abs(b - trend.slopes[1]) + trend.noise[1] / 2
        bounds = np.where(quiet, np.minimum(bounds, bound), bounds)
        quiet &= trend.change <= trend.noise
    return b, bounds / scales


def _slope(r: Array, L: Array, errors: Array) -> float:
    """Return the slope of the longest last stretch that agrees with every shorter one."""
    starts = np.searchsorted(r, r[-1] * (1 - 0.8 * 0.8 ** np.arange(40)))
    low, high, best = -np.inf, np.inf, np.nan
    for start in np.unique(np.minimum(starts, len(r) - 2))[::-1]:
        offsets = r[start:] - r[start:].mean()
        slope = float(offsets @ (L[start:] - L[-1]) / (offsets @ offsets))
        if not low <= slope <= high:
            break
        doubt = (errors[start] + errors[-1]) / (r[-1] - r[start])
        low, high, best = max(low, slope - doubt), min(high, slope + doubt), slope
    return best


def _trend(rows: Array, errors: Array, fraction: float) -> Trend:
    r, N, L = rows
    middle = int(np.clip(np.abs(r - np.sqrt(fraction) * r[-1]).argmin(), 1, len(r) - 2))
    marks = np.array([min(np.abs(r - fraction * r[-1]).argmin(), middle - 1), middle, -1])
    r, N, L, (dN, dL) = r[marks], N[marks], L[marks], errors[:, marks]
    slopes, centres = np.diff(L) / np.diff(r), (r[1:] + r[:-1]) / 2
    return Trend(
        int(marks[0]),
        slopes,
        change=np.abs([N[2] - N[0], slopes[1] - slopes[0]]),
        noise=np.array([dN[0] + dN[2], ((dL[1:] + dL[:-1]) / np.diff(r)).sum()]),
        to_come=np.array([r[0] / (r[2] - r[0]), centres[0] / (centres[1] - centres[0])]),
    )
