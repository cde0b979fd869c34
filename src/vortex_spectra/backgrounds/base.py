"""The interface of a background, and the declaration by which a study can name a kind of them."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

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
#: A curvature above this at `ON_AXIS` can only come from a pole such as 1/r.
POLE_SIZE = ON_AXIS**-0.5
#: A wall this near to `r_max`, relatively, stands on it.
SAME_RADIUS = 1e-12
#: The prefix of the stored columns that serve only to rebuild a background.
STATE = "state_"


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
    #: Whether the piecewise polynomials that are fitted to a user's N and L are discontinuous.
    #: Besides a true jump, a feature that is too fine to resolve can cause that.
    jumps: bool = False
    #: The radii at which the user's N or L really jumps.
    jump_radii: Array = np.empty(0)
    #: Radii past which a user's function could not be evaluated, so that its last value stands in.
    cutoffs: Sequence[Cutoff] = ()
    #: The radius at which the user ends the space, so that a particle needs a wall. The solvers get
    #: a dummy cone beyond it, which no state reaches.
    r_max: float = np.inf
    #: "N" or "L", if that function vanishes at `r_max`.
    vanishing_function: str | None = None
    #: Whether the metric is known in closed form.
    exact: bool = False
    #: Whether the uncertainty is that of the user's data, which no solver can reduce.
    user_data: bool = False
    #: The winding ν of the Higgs field, or 0 if the background has no matter fields.
    winding: int = 0
    #: Bounds on the absolute errors of the Higgs profile X and the gauge profile P.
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
        return self.metric(self._checked_radii(r))[0][()]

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
        return self.metric(self._checked_radii(r))[1][()]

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
        R = self._curvature(np.maximum(self._checked_radii(r), ON_AXIS))
        is_pole = np.abs(R) > POLE_SIZE
        # Adding zero turns -0.0 into 0.0.
        return np.where(is_pole, np.copysign(np.inf, R), R + 0.0)[()]

    # What the solvers use. None of it checks its radii.

    @abstractmethod
    def metric(self, r: Array) -> tuple[Array, Array]:
        """Return N and L, each in the shape of r."""

    @abstractmethod
    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        """Return N', L', N'' and L'', each in the shape of r. No solver uses the last two."""

    def smooth_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        """Return `two_derivatives` for the curvature, without any noise of a fit on the axis."""
        return self.two_derivatives(r)

    def area(self, r: Array) -> Array:
        """Return ∫₀ʳ L dr, the area over 2π of the disc that a uniform magnetic field threads."""
        return self._area(r)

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

    def snapshot(self) -> "Background":
        """Return the background for the solvers, as an object that will not change.

        Fits and integrals are cached by the identity of the result. A user's own subclass may
        change between two calls, so each call gets a new copy of it. A metric that ends at `r_max`
        overrides this, to return its continuation as a cone.
        """
        return copy.copy(self)

    def require_wall(self, wall: float | None) -> None:
        """Refuse a particle that can reach the end of the metric. `wall` is its outer radius."""
        if (wall or np.inf) > self.r_max:
            raise InputError(
                f"The metric is known only up to r_max = {self.r_max:.10g}, so the particle needs "
                "a wall no further out. A free wave cannot have one."
            )
        if self.vanishing_function and wall and wall > self.r_max * (1 - SAME_RADIUS):
            event = {
                "L": "L closes at the wall, which is then a second axis",
                "N": "N vanishes at the wall, which is then a horizon",
            }[self.vanishing_function]
            raise InputError(
                f"{event}: {self.vanishing_function}({wall:.10g}) = 0. The solvers cannot start a "
                f"state there. Move the wall inwards, as in wall={wall * (1 - 1e-6):.8g}."
            )

    @property
    def far_lapse(self) -> float:
        """The constant a, or NaN for a metric that ends at `r_max` and so has no cone."""
        return self.a if np.isinf(self.r_max) else np.nan

    def description(self) -> dict[str, Any]:
        """Return the `kind` and the parameters by which a study would ask for this background."""
        return {"kind": type(self).__name__}

    def __dir__(self) -> list[str]:
        """Offer only the public names to tab completion. The others serve the solvers."""
        return ["a", "b", "c", "N", "L", "curvature"]

    def _checked_radii(self, r: ArrayLike) -> Array:
        radii = checks.radii(r)
        if (radii > self.r_max).any():
            raise InputError(f"The metric is known only up to r_max = {self.r_max:.10g}.")
        return radii

    def _curvature(self, r: Array) -> Array:
        """Return the Ricci scalar at r > 0. A subclass may have a better formula."""
        (N, L), (dN, dL, ddN, ddL) = self.metric(r), self.smooth_derivatives(r)
        return -2 * (2 * ddN / N + ddL / L + (dN / N) ** 2 + 2 * dN * dL / (N * L))

    @cached_property
    def _area(self) -> Piecewise:
        """∫₀ʳ L dr, from an interpolant of L on panels that grow by 12 % over twenty decades."""
        edges = np.union1d(np.geomspace(1e-8, 1e12, 400), np.append(0, self.breakpoints))
        samples = self.metric(sample_points(edges[:-1], edges[1:]))[1]
        return interpolate(edges, samples).continued(edges[-1], self.b).integral


class ImmutableBackground(Background):
    """A background whose attributes are set only once, as all of the library's are.

    So its constants cannot fall out of step with its metric, and what is cached on it stays right.
    """

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):
            raise AttributeError(f"A background's {name} cannot be changed. Make a new background.")
        super().__setattr__(name, value)

    def replaced(self, **attributes: Any) -> Self:
        """Return a copy with other values of attributes that do not define its metric."""
        other = copy.copy(self)
        vars(other).update(attributes)
        return other

    def snapshot(self) -> Background:
        return self


@dataclass(frozen=True)
class Kind:
    """How a study builds one kind of background, and stores it as a row of a table."""

    name: str
    parameters: dict[str, Parameter]
    #: Builds the background from the parameters, which it takes by name.
    build: Callable[..., Background]
    #: Returns the columns that a stored row needs beside the parameters and a, b and c. Those that
    #: start with `STATE` are for `restore` alone.
    store: Callable[[Any], dict[str, Any]] = lambda background: {}
    #: Rebuilds a background from its row. By default it is built again from its parameters.
    restore: Callable[[Mapping[str, Any]], Background] | None = None
    #: Parameters of which a study gives exactly one, as each determines the other.
    exclusive_keys: tuple[str, ...] = ()
    #: Parameters that name a file, whose content then counts as part of the study.
    files: tuple[str, ...] = ()
    #: For a kind whose formulas may use parameters that the user invents, such as w in
    #: L = "tanh(w*r)/w": takes one combination of the parameters, and refuses a wrong formula or
    #: name. None for a kind that allows only its declared `parameters`.
    check_free: Callable[[Mapping[str, Any]], None] | None = None
    #: Parameters that may be written as a mapping, which is then flattened. For a string's field
    #: potential, `potential: {formula: V, f: 3}` becomes `potential: V` and `potential_f: 3`.
    formulas: tuple[str, ...] = ()
