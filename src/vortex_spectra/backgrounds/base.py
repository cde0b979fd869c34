"""What a particle may ask of a background, and how a kind of background is declared."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.domain import Cutoff
from vortex_spectra.functions.piecewise import Piecewise, interpolate, sample_points
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

#: This radius stands for r = 0 where a formula would be 0/0.
ON_AXIS = 1e-120


class Background(ABC):
    """The metric of a static, straight string: the paper's Eq. (1).

    Make one with `cone`, `vortex`, `from_functions` or the like. Its line element is::

        ds² = N² dt² - dr² - L² dφ² - N² dz²

    Far from the axis it is a cone, with N → a and L → b r + c.

    Attributes:
        a: The lapse far from the axis.
        b: The slope of L far from the axis. The deficit angle is 2π (1 - b).
        c: The offset of L far from the axis, which is zero on an ideal cone.
    """

    a: float
    b: float
    c: float

    #: L'(0): 1 on a regular axis, b on an ideal cone.
    axis_slope: float = 1.0
    #: The smallest length over which the metric changes; infinite without a core.
    core_radius: float = np.inf
    #: The radius past which the true metric is a cone to all digits, if that is known.
    cone_radius: float = np.inf
    #: Radii at which the metric may be less than smooth. Meshes put a node on each.
    breakpoints: Array = np.empty(0)
    #: Whether N or L jumps at one of the breakpoints.
    jumps: bool = False
    #: The radii past which a user's function is not known.
    cutoffs: Sequence[Cutoff] = ()
    #: The radius up to which the metric is meant. Beyond it the solvers see a stand-in.
    r_max: float = np.inf
    #: Whether the metric is known in closed form.
    exact: bool = False
    #: Whether the uncertainty is that of the user's data, which no solver can reduce.
    user_data: bool = False
    #: The winding ν of the Higgs field, or 0 if the background has no fields X and P.
    winding: int = 0
    #: Bounds on the absolute errors of X and P.
    field_errors: tuple[float, float] = (0.0, 0.0)

    def N(self, r: ArrayLike) -> Array:
        """Return the lapse N, the rate of a clock at r.

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> print(vs.cone(a=0.9).N(1))
            0.9
        """
        return self.metric(self._known(r))[0][()]

    def L(self, r: ArrayLike) -> Array:
        """Return L, the circumference over 2π of the circle at r.

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> print(vs.cone(b=0.8).L([1, 2]))
            [0.8 1.6]
        """
        return self.metric(self._known(r))[1][()]

    def curvature(self, r: ArrayLike) -> Array:
        """Return the Ricci scalar R, with the sign that is positive on a sphere.

        It is::

            R = -2 [2N''/N + L''/L + (N'/N)² + 2N'L'/(N L)]

        A conical tip, and a kink in N or L, each add a delta function, which this leaves out.

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            R at each r. On the axis it is the limit r → 0, which may be infinite.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> print(vs.from_functions(N="1", L="0.8*r + 0.2*tanh(r)").curvature(0).round(6))
            0.8
        """
        R = self._curvature(np.maximum(self._known(r), ON_AXIS))
        return np.where(np.abs(R) > ON_AXIS**-0.5, np.copysign(np.inf, R), R + 0.0)[()]

    def _curvature(self, r: Array) -> Array:
        (N, L), (dN, dL, ddN, ddL) = self.metric(r), self.two_derivatives(r)
        return -2 * (2 * ddN / N + ddL / L + (dN / N) ** 2 + 2 * dN * dL / (N * L))

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        """Return N', L', N'' and L'', for `curvature`. No solver needs second derivatives."""
        raise NotImplementedError(
            f"For its curvature, {type(self).__name__} needs two_derivatives."
        )

    @abstractmethod
    def metric(self, r: Array) -> tuple[Array, Array]:
        """Return N and L, without checking r."""

    @abstractmethod
    def metric_slopes(self, r: Array) -> tuple[Array, Array]:
        """Return the derivatives N' and L', without checking r.

        Users' own subclasses define this method, so its name must not change.
        """

    @property
    def continued(self) -> "Background":
        """The background as the solvers get it, which always ends in a cone."""
        return self

    @property
    def far_lapse(self) -> float:
        """The a that a user sees. A metric that ends at `r_max` has none."""
        return self.a if np.isinf(self.r_max) else np.nan

    def _known(self, r: ArrayLike) -> Array:
        radii = checks.radii(r)
        if (radii > self.r_max).any():
            raise InputError(f"The metric is known only up to r_max = {self.r_max:.10g}.")
        return radii

    def area(self, r: Array) -> Array:
        """Return ∫₀ʳ L dr, the area over 2π of the disc that a uniform field threads."""
        return self._area(r)

    @cached_property
    def _area(self) -> Piecewise:
        edges = np.union1d(np.geomspace(1e-8, 1e12, 400), np.append(0, self.breakpoints))
        samples = self.metric(sample_points(edges[:-1], edges[1:]))[1]
        return interpolate(edges, samples).continued(edges[-1], self.b).integral

    def fields(self) -> tuple[Piecewise, Piecewise]:
        """Return the Higgs and gauge profiles X and P. Without a winding they are the vacuum's."""
        higgs, gauge = (Piecewise(np.zeros(1), np.array([[value], [0.0]])) for value in (1, 0))
        return higgs, gauge

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        """Return bounds on |δN|/N and |δL|/L at r > 0."""
        return np.zeros_like(r), np.zeros_like(r)

    def cone_uncertainty(self) -> tuple[float, float]:
        """Return bounds on |δa|/a and |δb|/b."""
        lapse, circumference = self.uncertainty(np.array([np.inf]))
        return float(lapse[0]), float(circumference[0])

    def __dir__(self) -> list[str]:
        """Offer only the public names to tab completion. The others serve the solvers."""
        return ["a", "b", "c", "N", "L", "curvature"]

    def description(self) -> dict[str, Any]:
        """Return the `kind` and the parameters by which a study would ask for this background."""
        return {"kind": type(self).__name__}


@dataclass(frozen=True)
class Kind:
    """All that a study needs to know about one kind of background."""

    name: str
    parameters: dict[str, Parameter]
    #: Takes the parameters by name.
    build: Callable[..., Background]
    #: The columns that a stored row needs beside the parameters and a, b and c. Those that
    #: start with `STATE` are for `restore` alone.
    store: Callable[[Any], dict[str, Any]] = lambda background: {}
    #: Rebuilds a background from its row. By default it is built again from its parameters.
    restore: Callable[[Mapping[str, Any]], Background] | None = None
    #: Parameters of which a study gives exactly one, as each determines the other.
    exclusive_keys: tuple[str, ...] = ()
    #: Parameters that name a file, whose content then counts as part of the study.
    files: tuple[str, ...] = ()
    #: If the user may add numbers under names of their own, this checks one whole set of values.
    check_free: Callable[[Mapping[str, Any]], None] | None = None
    #: Whether its error is that of the user's data.
    user_data: bool = False
    #: Parameters that may be given as a mapping of a formula and its own parameters. Each of those
    #: then gets a key of its own, such as `potential_f`.
    formulas: tuple[str, ...] = ()

    def make(self, **values: Any) -> Background:
        """Return the background as a study's case sees it, which is by way of its stored row."""
        built = self.build(**values)
        return self.restore(values | self.store(built)) if self.restore else built


STATE = "state_"
