"""A string with only one of its two metric functions resolved."""

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.functions.piecewise import Piecewise


class PartlyResolved(Background):
    """Takes the lapse or the circumference from a string, and the other from its cone."""

    def __init__(self, string: Background, part: str) -> None:
        self.string, self.part = string, part
        cone = Cone(string.a, string.b)
        self._sources = (string, cone) if part == "lapse" else (cone, string)
        self.a, self.b, self.c = string.a, string.b, self._sources[1].c
        self.axis_slope = self._sources[1].axis_slope
        self.core_radius, self.cone_radius = string.core_radius, string.cone_radius
        self.winding, self.field_errors = string.winding, string.field_errors

    def metric(self, r: Array) -> tuple[Array, Array]:
        return self._sources[0].metric(r)[0], self._sources[1].metric(r)[1]

    def metric_slopes(self, r: Array) -> tuple[Array, Array]:
        return self._sources[0].metric_slopes(r)[0], self._sources[1].metric_slopes(r)[1]

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        (dN, _, ddN, _), (_, dL, _, ddL) = (x.two_derivatives(r) for x in self._sources)
        return dN, dL, ddN, ddL

    def area(self, r: Array) -> Array:
        return self._sources[1].area(r)

    def fields(self) -> tuple[Piecewise, Piecewise]:
        return self.string.fields()

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        return self.string.uncertainty(r)

    def __repr__(self) -> str:
        return f"<the {self.part} alone of {self.string!r}>"
