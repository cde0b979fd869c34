"""Metrics held as piecewise polynomials that continue as a cone."""

from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.functions.piecewise import Piecewise

#: A polynomial of degree n that errs by δ on [0, 1] may have a derivative that errs by 2n²δ at 0
#: (Markov's inequality). This allows for the degrees of our fits.
DERIVATIVE_GAIN = 1000


class PiecewiseBackground(Background):
    """A metric of piecewise polynomials whose last pieces are N = a and L = b r + c."""

    def __init__(self, lapse: Piecewise, circumference: Piecewise) -> None:
        self.lapse, self.circumference = lapse, circumference
        self.a = float(lapse.powers[0, -1])
        self.b = float(circumference.powers[1, -1])
        self.c = float(circumference.powers[0, -1] - self.b * circumference.starts[-1])

    def metric(self, r: Array) -> tuple[Array, Array]:
        if self._both is None:
            return self.lapse(r), self.circumference(r)
        N, L = self._both(r)
        return np.asarray(N), np.asarray(L)

    @cached_property
    def _both(self) -> Piecewise | None:
        """N and L as one function with two values, which is quicker, if they share panels."""
        N, L = self.lapse, self.circumference
        if not np.array_equal(N.starts, L.starts):
            return None
        powers = np.zeros((max(len(N.powers), len(L.powers)), 2, len(N.starts)))
        powers[: len(N.powers), 0], powers[: len(L.powers), 1] = N.powers, L.powers
        return Piecewise(N.starts, powers)

    def metric_slopes(self, r: Array) -> tuple[Array, Array]:
        return self.lapse.derivative(r), self.circumference.derivative(r)

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        first_edge = np.array([min(self.lapse.starts[1], self.circumference.starts[1])])
        lapse_error, circumference_error = (float(x[0]) for x in self.uncertainty(first_edge / 2))
        dN = _without_noise_on_axis(self.lapse, 1, lapse_error).derivative
        dL = _without_noise_on_axis(self.circumference, 2, circumference_error).derivative
        return dN(r), dL(r), dN.derivative(r), dL.derivative(r)

    def area(self, r: Array) -> Array:
        return self.circumference.integral(r)


def _without_noise_on_axis(function: Piecewise, power: int, error: float) -> Piecewise:
    """Drop the term in r^power on the axis if the function's relative error can explain it.

    N'(0) and L''(0) vanish on a smooth axis. What a fit leaves of them would put a false pole 1/r
    into the curvature.
    """
    powers = function.powers.copy()
    relative_size = abs(powers[power, 0] / powers[power - 1, 0]) * function.starts[1]
    if relative_size < DERIVATIVE_GAIN * error:
        powers[power, 0] = 0
    return Piecewise(function.starts, powers)
