"""Numbers with error bars for the questions beyond the paper: zeros, maxima and limits.

A finding is one reported result. Many are features of a curve, such as a level's shift against a
coupling, each point of which takes a solve and has an error. The functions here locate such a
feature, and propagate those errors to it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from vortex_spectra.arrays import Array

#: Each sign of sj, the spin label s = ±1 times the angular momentum j, as a finding's id has it.
SIGN_IN_ID = {1: "sj_positive", -1: "sj_negative"}
#: The same, as it is written in a description.
SIGN_IN_WORDS = {1: "sj > 0", -1: "sj < 0"}
#: The relative tolerance of a zero, just below the ten digits of a level.
ZERO_TOLERANCE = 1e-11
#: The relative step for the slope at a zero. It enters only the error bar, so three digits do.
SLOPE_STEP = 1e-3
#: The step in ln x of the difference whose zero is a maximum. It balances noise against bias.
MAXIMUM_STEP = 2e-3


class Finding(NamedTuple):
    """One row of results/findings.parquet. Its `id` stays the same from release to release."""

    id: str
    value: float
    error: float
    description: str


class Estimate(NamedTuple):
    """A value and its absolute error."""

    value: float
    error: float


#: A function of one positive variable, whose values have error bars.
Curve = Callable[[float], Estimate]


def find_zero(curve: Curve, low: float, high: float) -> Estimate:
    """Return the zero of a curve, given positive `low` and `high` at which its signs differ.

    The search is in ln x. The zero's error is the curve's residual and error there, divided by its
    slope.
    """
    log_x = brentq(lambda t: curve(np.exp(t)).value, *np.log([low, high]), xtol=ZERO_TOLERANCE)
    x = float(np.exp(log_x))
    at_zero, beside = curve(x), curve(x * (1 + SLOPE_STEP))
    slope_in_log_x = abs(beside.value - at_zero.value) / SLOPE_STEP
    relative_error = ZERO_TOLERANCE + (abs(at_zero.value) + at_zero.error) / slope_in_log_x
    return Estimate(x, x * relative_error)


def find_maximum(curve: Curve, low: float, high: float) -> Estimate:
    """Return the x at which a curve peaks, between the positive `low` and `high`.

    That is the zero of its central difference in ln x. The error includes the change of that zero
    when the difference's step is doubled.
    """

    def central_difference(step: float) -> Curve:
        def difference(x: float) -> Estimate:
            before, after = curve(x * np.exp(-step)), curve(x * np.exp(step))
            return Estimate(after.value - before.value, after.error + before.error)

        return difference

    coarse = find_zero(central_difference(2 * MAXIMUM_STEP), low, high)
    fine = find_zero(central_difference(MAXIMUM_STEP), low, high)
    return Estimate(fine.value, fine.error + abs(fine.value - coarse.value))


def aitken_limit(values: Array) -> Estimate:
    """Extrapolate a sequence by Aitken's Δ² process, from its first three values.

    The first value is the one nearest to the limit. The whole correction counts as the error.
    """
    correction = (values[1] - values[0]) ** 2 / np.diff(values[:3], 2)[0]
    return Estimate(float(values[0] - correction), float(abs(correction)))
