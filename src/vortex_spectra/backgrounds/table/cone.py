"""Find the cone that a table ends in: its slope b, and how far a and b may be from their limits.

r is the distance from the axis, N the lapse and 2πL the circumference. Far out they tend to a cone,
N → a and L' → b. A *stretch* is the rows from some radius to the last. The change of N and L' over
a stretch, their *drift*, bounds the change that is still to come past the table.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError

#: The most that N or L' may change, relatively, over the last quarter of the table.
MAX_DRIFT = 2e-3
#: That change may also be at most this fraction of the whole change from the axis on.
MAX_SHARE = 1 / 5
#: The stretches over which a change is sought start at these fractions of the last radius.
STRETCH_STARTS = (0.7, 0.5, 0.25)
#: The safety factor on the change that is still to come past the last row.
TAIL_MARGIN = 1.5
#: The `tail_factor` of the last quarter of a table, for which `MAX_DRIFT` is stated.
QUARTER_TAIL_FACTOR = 3
#: A change below this is the rounding of a constant function.
ROUNDING = 1e-12


class Trend(NamedTuple):
    """The change of N and of L' over a stretch. Each array has two members."""

    #: The first row of the stretch.
    start: int
    #: L' in its inner and its outer half.
    slopes: Array
    #: The absolute changes of N and L'.
    change: Array
    #: How much of each the errors of the rows can explain.
    noise: Array
    #: A tail that decays as 1/r or faster has at most this many times `change` still to come.
    tail_factor: Array


def outer_cone(rows: Array, errors: Array, axis_slope: float, last_row: str) -> tuple[float, Array]:
    """Return b, and bounds on the relative errors of a and b.

    Args:
        rows: r and the fitted N and L, of shape (3, rows). Between distant rows the fit is less
            sure than at them, so it is read nowhere else.
        errors: Bounds on the absolute errors of N and L, of shape (2, rows).
        axis_slope: L'(0).
        last_row: Where the last row stands in the file, for a message.

    Raises:
        InputError: The table ends before the metric has become a cone.
    """
    r, N, L = rows
    b = _last_slope(r, L, errors[1])
    limits = np.array([N[-1], b])
    trends = [_trend(rows, errors, fraction) for fraction in STRETCH_STARTS]

    last = trends[0]
    whole_change = np.array([np.ptp(N), np.abs(last.slopes - axis_slope).max()])
    allowed = np.minimum(MAX_DRIFT * limits, MAX_SHARE * whole_change + ROUNDING)
    # Sparse rows may force a longer stretch on us, whose change is scaled down to a quarter's.
    drift = (last.change - last.noise) * np.minimum(last.tail_factor / QUARTER_TAIL_FACTOR, 1)
    # The noise of a difference of two half-stretches is four times that of the whole slope.
    is_rising = b > last.noise[1] / 4
    if not is_rising or (drift > allowed).any():
        raise InputError(
            f"it ends at r = {r[-1]:g}, in {last_row}, where the metric is not yet conical: from "
            f"r = {r[last.start]:g} on, N goes from {N[last.start]:.6g} to {N[-1]:.6g}, and L' "
            f"from {last.slopes[0]:.6g} to {last.slopes[1]:.6g}. Extend the table to where N is "
            "constant and L rises in a straight line"
        )

    # While a stretch shows no change beyond its noise, a longer one gives a tighter bound.
    bounds, is_quiet = np.full(2, np.inf), np.ones(2, dtype=bool)
    for trend in trends:
        bound = TAIL_MARGIN * trend.tail_factor * (trend.change + trend.noise)
        # b itself may differ from the slope of the outer half, which has half of the noise.
        bound[1] += abs(b - trend.slopes[1]) + trend.noise[1] / 2
        bounds = np.where(is_quiet, np.minimum(bounds, bound), bounds)
        is_quiet &= trend.change <= trend.noise
    return b, bounds / limits


def _last_slope(r: Array, L: Array, errors: Array) -> float:
    """Return the least-squares slope of L over the longest stretch that is still straight.

    A stretch is straight if its slope agrees with that of each shorter one, within the `errors`.
    """
    # The stretches grow geometrically, from the last two rows to four fifths of the table.
    starts = np.searchsorted(r, r[-1] * (1 - 0.8 * 0.8 ** np.arange(40)))
    lowest, highest, best = -np.inf, np.inf, np.nan
    for start in np.unique(np.minimum(starts, len(r) - 2))[::-1]:
        offsets = r[start:] - r[start:].mean()
        slope = float(offsets @ (L[start:] - L[-1]) / (offsets @ offsets))
        if not lowest <= slope <= highest:
            break
        uncertainty = (errors[start] + errors[-1]) / (r[-1] - r[start])
        lowest, highest = max(lowest, slope - uncertainty), min(highest, slope + uncertainty)
        best = slope
    return best


def _trend(rows: Array, errors: Array, fraction: float) -> Trend:
    """Measure a stretch at three rows: at `fraction` of the last radius, the last, and between."""
    radii = rows[0]
    middle = int(np.clip(np.abs(radii - np.sqrt(fraction) * radii[-1]).argmin(), 1, len(radii) - 2))
    start = min(int(np.abs(radii - fraction * radii[-1]).argmin()), middle - 1)
    r, N, L = rows[:, [start, middle, -1]]
    N_errors, L_errors = errors[:, [start, middle, -1]]
    slopes, centres = np.diff(L) / np.diff(r), (r[1:] + r[:-1]) / 2
    slope_errors = (L_errors[1:] + L_errors[:-1]) / np.diff(r)
    return Trend(
        start,
        slopes,
        change=np.abs([N[2] - N[0], slopes[1] - slopes[0]]),
        noise=np.array([N_errors[0] + N_errors[2], slope_errors.sum()]),
        tail_factor=np.array([r[0] / (r[2] - r[0]), centres[0] / (centres[1] - centres[0])]),
    )
