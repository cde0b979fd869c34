"""Zeros and maxima of a shift, each with an error bar."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.levels.plain import oscillator_levels

OSCILLATOR = ("mass", "omega", "j", "s", "branch")


class Estimate(NamedTuple):
    value: float
    error: float


Curve = Callable[[float], Estimate]


def shift(background: Background, n: int, oscillator: dict[str, Any]) -> Estimate:
    """Return the shift of the oscillator's level n on a background, with its error."""
    levels = oscillator_levels(background, n + 1, **oscillator)
    return Estimate(levels["shift"][n], levels["shift_error"][n])


def zero(curve: Curve, low: float, high: float) -> Estimate:
    """Find the zero of a curve in a positive variable.

    The zero's error is the curve's error, divided by the curve's derivative there.
    """
    step, width = 1e-3, 1e-11
    x = float(np.exp(brentq(lambda t: curve(np.exp(t)).value, *np.log([low, high]), xtol=width)))
    at, beside = curve(x), curve(x * (1 + step))
    derivative = abs(beside.value - at.value) / step
    return Estimate(x, x * (width + (abs(at.value) + at.error) / derivative))


def maximum(curve: Curve, low: float, high: float) -> Estimate:
    """Find the zero of the central difference in ln x. Halving its step shows its bias."""

    def difference(step: float) -> Curve:
        def at(x: float) -> Estimate:
            before, after = curve(x * np.exp(-step)), curve(x * np.exp(step))
            return Estimate(after.value - before.value, after.error + before.error)

        return at

    coarse, fine = zero(difference(4e-3), low, high), zero(difference(2e-3), low, high)
    return Estimate(fine.value, fine.error + abs(fine.value - coarse.value))
