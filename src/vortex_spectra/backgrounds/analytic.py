"""Backgrounds in closed form: flat space, the ideal cone, and the paper's smooth test geometry.

The metric is ds² = N² dt² - dr² - L² dφ² - N² dz². Far from the axis, N → a and L → b r + c.
`base.py` describes the methods of a background.
"""

from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background, ImmutableBackground, Kind
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.inputs.parameters import Parameter, checked


class Cone(ImmutableBackground):
    """N = a and L = b r. With a `winding` it stands for a vortex shrunk to a line."""

    exact = True

    def __init__(self, a: float, b: float, winding: int = 0) -> None:
        self.a, self.b, self.c = a, b, 0.0
        self.axis_slope, self.winding = b, winding

    def metric(self, r: Array) -> tuple[Array, Array]:
        return np.full_like(r, self.a), self.b * r

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        return np.zeros_like(r), np.full_like(r, self.b), np.zeros_like(r), np.zeros_like(r)

    def area(self, r: Array) -> Array:
        return self.b / 2 * r * r

    def description(self) -> dict[str, Any]:
        return {"kind": "cone", "a": self.a, "b": self.b}

    def __repr__(self) -> str:
        return "minkowski()" if self.a == self.b == 1 else f"cone(a={self.a!r}, b={self.b!r})"


class RegularCore(ImmutableBackground):
    """N = 1 + (a - 1) f and L = r + (b - 1) r f + c tanh³(r/r_c), with f = r²/(r² + r_c²)."""

    exact = True

    def __init__(self, a: float, b: float, c: float, r_c: float) -> None:
        self.a, self.b, self.c, self.r_c = a, b, c, r_c
        self.core_radius = r_c

    def metric(self, r: Array) -> tuple[Array, Array]:
        x = r / self.r_c
        # `inside` is 1 - f, which keeps its digits far away.
        inside = 1 / (1 + x * x)
        t = np.tanh(x)
        N = self.a + (1 - self.a) * inside
        return N, r * (self.b + (1 - self.b) * inside) + self.c * t * t * t

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        x = r / self.r_c
        inside, t = 1 / (1 + x * x), np.tanh(x)
        d_inside, t2 = -2 * x * inside**2 / self.r_c, t**2
        dN = (1 - self.a) * d_inside
        dL = self.b + (1 - self.b) * (inside + r * d_inside) + 3 * self.c * t2 * (1 - t2) / self.r_c
        ddN = (1 - self.a) * (6 * x * x - 2) * inside**3 / self.r_c**2
        ddL = (1 - self.b) * 2 * x * (x * x - 3) * inside**3 / self.r_c
        ddL += 6 * self.c * t * (1 - t2) * (1 - 2 * t2) / self.r_c**2
        return dN, dL, ddN, ddL

    def area(self, r: Array) -> Array:
        x = r / self.r_c
        # ln cosh x, in a form that neither overflows nor loses its digits near the axis.
        # Past x = 20 it rises with the slope 1, to rounding.
        log_cosh = np.log1p(2 * np.sinh(np.minimum(x, 20) / 2) ** 2) + np.maximum(x - 20, 0)
        smooth = self.b * x * x + (1 - self.b) * np.log1p(x * x)
        return self.r_c**2 / 2 * smooth + self.c * self.r_c * (log_cosh - np.tanh(x) ** 2 / 2)

    def description(self) -> dict[str, Any]:
        return {"kind": "regular_core", "a": self.a, "b": self.b, "c": self.c, "r_c": self.r_c}

    def __repr__(self) -> str:
        return f"regular_core(a={self.a!r}, b={self.b!r}, c={self.c!r}, r_c={self.r_c!r})"


def minkowski() -> Background:
    """Return flat space: N = 1 and L = r.

    Returns:
        A `Background` with a = b = 1 and c = 0.

    Example:
        >>> print(vs.minkowski().L(2))
        2.0
    """
    return Cone(1.0, 1.0)


@named_arguments
def cone(*, a: float = 1.0, b: float = 1.0) -> Background:
    """Return the ideal cone N = a and L = b r, whose deficit angle is 2π (1 - b).

    Args:
        a: The lapse.
        b: The slope of L, which many authors call α. Above 1 the cone has an excess angle, as at a
            disclination in graphene.

    Returns:
        A `Background`.

    Raises:
        InputError: a or b is not a positive number, or is given without its name.

    Example:
        >>> print(vs.cone(b=0.8).L(2))
        1.6
    """
    return Cone(**checked(CONE.parameters, {"a": a, "b": b}))


@named_arguments
def regular_core(a: float, b: float, c: float, r_c: float) -> Background:
    """Return the paper's smooth test geometry, Eqs. (S1) and (S2).

    Its metric is::

        N = 1 + (a - 1) r²/(r² + r_c²)
        L = r + (b - 1) r³/(r² + r_c²) + c tanh³(r/r_c)

    Args:
        a: The lapse far from the axis.
        b: The slope of L far from the axis.
        c: The offset of L there, L → b r + c.
        r_c: The radius of the core.

    Returns:
        A `Background`.

    Raises:
        InputError: a, b or r_c is not positive, or c makes L negative somewhere.

    Example:
        >>> print(vs.regular_core(a=0.9, b=0.7, c=0.3, r_c=1).N([0, 1]))
        [1.   0.95]
    """
    core = RegularCore(**checked(REGULAR_CORE.parameters, {"a": a, "b": b, "c": c, "r_c": r_c}))
    r = core.r_c * np.geomspace(1e-3, 1e3, 2000)
    is_closed = core.metric(r)[1] <= 0
    if is_closed.any():
        raise InputError(
            f"c = {core.c:g} makes L negative near r = {r[is_closed][0]:.3g}. Use a larger c."
        )
    return core


_SLOPE = Parameter(checks.positive, "b", "the slope of L far from the axis")
MINKOWSKI = Kind("minkowski", {}, minkowski)
CONE = Kind("cone", {"a": Parameter(checks.positive, "a", "the lapse", 1.0), "b": _SLOPE}, cone)
REGULAR_CORE = Kind(
    "regular_core",
    {
        "a": Parameter(checks.positive, "a", "the lapse far from the axis"),
        "b": _SLOPE,
        "c": Parameter(checks.finite, "c", "the offset of L far from the axis", unit=-1),
        "r_c": Parameter(checks.positive, "r_c", "the radius of the core", unit=-1),
    },
    regular_core,
)
