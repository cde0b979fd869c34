"""Metrics held as piecewise polynomials that continue as a cone."""

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.functions.piecewise import Piecewise


class PiecewiseBackground(Background):
    """A metric of piecewise polynomials whose last pieces are N = a and L = b r + c."""

    def __init__(self, lapse: Piecewise, circumference: Piecewise) -> None:
        self.lapse, self.circumference = lapse, circumference
        self.a = float(lapse.powers[0, -1])
        self.b = float(circumference.powers[1, -1])
        self.c = float(circumference.powers[0, -1] - self.b * circumference.starts[-1])

    def metric(self, r: Array) -> tuple[Array, Array]:
        return self.lapse(r), self.circumference(r)

    def metric_slopes(self, r: Array) -> tuple[Array, Array]:
        return self.lapse.derivative(r), self.circumference.derivative(r)

    def area(self, r: Array) -> Array:
        return self.circumference.integral(r)
