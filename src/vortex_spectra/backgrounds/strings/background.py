"""A solved string as a background: the solver's `State`, interpolated and continued as a cone.

The metric has the lapse N and the circumference 2πL. Past the solver's grid it is the cone N = a,
L = b r + c. X is the Higgs profile and P the gauge profile, which `model.py` generalises to several
scalars Xᵢ and gauge fields Qₐ. Equation numbers are the paper's.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.backgrounds.base import Background, ImmutableBackground
from vortex_spectra.backgrounds.piecewise import PiecewiseBackground
from vortex_spectra.backgrounds.strings.collocation import State
from vortex_spectra.backgrounds.strings.equations import constraint
from vortex_spectra.backgrounds.strings.grid import Grid
from vortex_spectra.functions.piecewise import Piecewise, interpolate, sample_points
from vortex_spectra.inputs import checks

#: Where the lapse is normalised to 1: on the axis, as in the paper, or far from the string.
CLOCKS = ("axis", "far")
#: From the nearest node, Newton's method finds a radius to rounding in this many steps.
NEWTON_STEPS = 6


class Vortex(PiecewiseBackground):
    """A solved, self-gravitating string. It has all that a `Background` has.

    Make one with `vortex`, `su2_string`, `un_string` or `field_string`. Each coupling of its model
    is an attribute too, under the name of that call's argument.

    Attributes:
        beta: The self-coupling λ/e², if its model has one.
        epsilon: The gravitational coupling 8πGη².
        winding: The winding ν of the first scalar.
        clock: `"axis"` if N(0) = 1, or `"far"` if N(∞) = a = 1.
        r_half: The radius at which X = 1/2, Eq. (57).
        tension: ∫ρL dr, the energy per length over 2πη².
        error: A bound on the absolute error of a, b, c, epsilon, r_half and tension.
        constraint_residual: The largest residual of Eq. (64), the Einstein equation that the solver
            does not impose.
        profiles: A mapping from the name of each field to its function of r. The scalars are X1,
            X2, …, and the gauge fields are A1, A2, ….
    """

    beta: float
    #: Which of "epsilon" and "b" the caller chose. The other was solved for.
    set_by = "epsilon"

    def __init__(
        self,
        state: State,
        error: float,
        metric_error: tuple[float, float],
        field_errors: tuple[float, float] | None = None,
        clock: str = "axis",
    ) -> None:
        """Interpolate a solution by piecewise polynomials, which continue as the cone.

        Args:
            state: The solution on its grid, with N(0) = 1.
            error: A bound on the absolute error of the constants.
            metric_error: Bounds on the relative errors of the solution's N and L.
            field_errors: Bounds on the absolute errors of X and P. By default they are `error`.
            clock: One of `CLOCKS`.
        """
        model, grid, end = state.model, state.grid, state.grid.end
        self.state, self.clock = state, clock
        self.error, self.metric_error = error, metric_error
        self.field_errors = field_errors or (error, error)
        self.epsilon, self.winding = state.epsilon, model.winding
        self.core_radius, self.cone_radius = grid.scale, end
        vars(self).update(model.parameters)

        *matter, N, L = state.fields_and_derivatives[0]
        X, P = matter[0] / model.vacuum[0], model.charges[0] @ matter[model.scalars :]
        # Departures from flat space are interpolated, so that rounding scales with them.
        departures = np.array([X, P, N - 1, L / grid.r - 1])
        higgs, gauge, lapse, L_over_r = _to_piecewise(grid, departures, offsets=[0, 0, 1, 1])
        self._higgs, self._gauge = higgs.continued(end, value=1), gauge.continued(end, value=0)
        lapse = lapse.continued(end)
        if clock == "far":
            lapse = Piecewise(lapse.starts, lapse.powers / lapse(np.array(end)))
        super().__init__(lapse, L_over_r.times_r().continued(end, state.b))

    def with_clock(self, clock: str) -> "Vortex":
        """Return the same spacetime, with t and z rescaled so that N = 1 at this clock."""
        if clock == self.clock:
            return self
        rescaled = Vortex(self.state, self.error, self.metric_error, self.field_errors, clock)
        return rescaled.replaced(set_by=self.set_by)

    def X(self, r: ArrayLike) -> Array:
        """Return the Higgs profile: the first scalar over its vacuum value. It rises from 0 to 1.

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> string = vs.vortex(beta=1, epsilon=0.3)
            >>> print(string.X(string.r_half).round(9))
            0.5
        """
        return _evaluate(self._higgs, r)

    def P(self, r: ArrayLike) -> Array:
        """Return the gauge profile, which falls from 1 to 0. The flux within r is ν (1 - P).

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> print(vs.vortex(beta=1, epsilon=0.3).P(0).round(9))
            1.0
        """
        return _evaluate(self._gauge, r)

    @cached_property
    def profiles(self) -> dict[str, Callable[[ArrayLike], Array]]:
        """Each scalar, X1, X2, …, and each gauge field, A1, A2, …, as a function of r."""
        model, matter = self.state.model, self.state.fields_and_derivatives[0, :-2]
        scalars, Q = matter[: model.scalars], matter[model.scalars :]
        gauge_fields = model.far_gauge[:, None] - self.winding * Q
        names = [f"X{i + 1}" for i in range(len(scalars))] + [f"A{i + 1}" for i in range(len(Q))]
        functions = _to_piecewise(self.state.grid, np.vstack([scalars, gauge_fields]))
        return {
            name: partial(_evaluate, function.continued(self.cone_radius))
            for name, function in zip(names, functions, strict=True)
        }

    @property
    def further_profiles(self) -> list[str]:
        """The names of the profiles that X and P do not already give."""
        redundant = {"X1"} if "A2" in self.profiles else {"X1", "A1"}
        return [name for name in self.profiles if name not in redundant]

    def fields(self) -> tuple[Piecewise, Piecewise]:
        return self._higgs, self._gauge

    def _curvature(self, r: Array) -> Array:
        """Return R from the trace of Einstein's equations, which needs no second derivative.

        R = ε (2ρ + T^r_r + T^φ_φ) = 2ε (Σ Xᵢ'² + Σ Xᵢ² wᵢ²/L² + 2V)
        """
        inside = self._curvature_profile(np.minimum(r, self.cone_radius))
        return np.where(r < self.cone_radius, inside, 0.0)

    @cached_property
    def _curvature_profile(self) -> Piecewise:
        parts = self.state.energy
        at_nodes = 2 * self.epsilon * (parts.gradient + parts.angular + 2 * parts.potential)
        return _to_piecewise(self.state.grid, at_nodes[None])[0]

    @cached_property
    def r_half(self) -> float:
        return _half_radius(self._higgs, self.state.grid.r)

    @cached_property
    def gauge_r_half(self) -> float:
        """The radius at which P = 1/2."""
        return _half_radius(self._gauge, self.state.grid.r)

    @property
    def tension(self) -> float:
        return self.state.tension

    @cached_property
    def constraint_residual(self) -> float:
        return float(np.abs(self._constraint).max())

    @cached_property
    def constraint_rms(self) -> float:
        """The root mean square of the residual of Eq. (64) over the nodes."""
        return float(np.sqrt(np.mean(self._constraint**2)))

    @cached_property
    def _constraint(self) -> Array:
        return constraint(self.state.model, self.epsilon, *self.state.fields_and_derivatives)

    @property
    def lapse_drift(self) -> float:
        """The relative change of N that its slope at the boundary implies. It measures rounding.

        On a cone that slope is zero. A stray one is constant up to the grid's `damping_radius`,
        and falls as 1/r² beyond.
        """
        (N, dN), grid = self.state.fields_and_derivatives[:, -2, -1], self.state.grid
        effective_length = grid.end * max(2 * grid.end / grid.damping_radius - 1, 1)
        return float(effective_length * abs(dN) / N)

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        lapse_error, circumference_error = (np.full_like(r, x) for x in self.metric_error)
        if self.clock == "far":
            # N/N(∞) has the errors of both. Outside the core it is 1 by definition.
            lapse_error = np.where(r < self.cone_radius, 2 * lapse_error, 0.0)
        return lapse_error, circumference_error

    def __dir__(self) -> list[str]:
        constants = ["epsilon", "winding", "r_half", "tension", "error", "constraint_residual"]
        couplings = self.state.model.parameters
        return list({*super().__dir__(), *couplings, *constants, "clock", "X", "P", "profiles"})

    def description(self) -> dict[str, Any]:
        model = self.state.model
        couplings = {name: x for name, x in model.parameters.items() if name != "winding"}
        rest = {self.set_by: getattr(self, self.set_by), "winding": self.winding}
        if self.clock != "axis":
            rest["clock"] = self.clock
        return {"kind": model.kind} | couplings | rest | {"resolve": "both"}

    def __repr__(self) -> str:
        # b stands among the constants of the cone, so ε is listed even if it was solved for.
        names = [name for name in self.description() if name not in ("kind", "resolve")]
        names = ["epsilon" if name == "b" else name for name in names]
        values = {name: getattr(self, name) for name in names}
        arguments = [
            f"{name}={x:.10g}" if isinstance(x, float) else f"{name}={x!r}"
            for name, x in values.items()
        ]
        return (
            f"<{self.state.model.kind} {', '.join(arguments)}: "
            f"a={self.a:.10g}, b={self.b:.10g}, c={self.c:.10g}, r_half={self.r_half:.10g}>"
        )


class PartlyResolved(ImmutableBackground):
    """A metric that takes one of N and L from a string, and the other from the string's cone.

    It shows which of the two causes a shift. `part` is "lapse" or "circumference".
    """

    def __init__(self, string: Background, part: str) -> None:
        self.string, self.part = string, part
        cone: Background = Cone(string.a, string.b)
        self._N_source = string if part == "lapse" else cone
        self._L_source = cone if part == "lapse" else string
        self.a, self.b, self.c = string.a, string.b, self._L_source.c
        self.axis_slope = self._L_source.axis_slope
        self.core_radius, self.cone_radius = string.core_radius, string.cone_radius
        self.winding, self.field_errors = string.winding, string.field_errors

    def metric(self, r: Array) -> tuple[Array, Array]:
        return self._N_source.metric(r)[0], self._L_source.metric(r)[1]

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        dN, _, ddN, _ = self._N_source.two_derivatives(r)
        _, dL, _, ddL = self._L_source.two_derivatives(r)
        return dN, dL, ddN, ddL

    def smooth_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        dN, _, ddN, _ = self._N_source.smooth_derivatives(r)
        _, dL, _, ddL = self._L_source.smooth_derivatives(r)
        return dN, dL, ddN, ddL

    def area(self, r: Array) -> Array:
        return self._L_source.area(r)

    def fields(self) -> tuple[Piecewise, Piecewise]:
        return self.string.fields()

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        return self.string.uncertainty(r)

    def __repr__(self) -> str:
        return f"<the {self.part} alone of {self.string!r}>"


def _to_piecewise(grid: Grid, values: Array, offsets: Any = 0) -> list[Piecewise]:
    """Return a piecewise polynomial for each row of `values` at the nodes, plus its offset."""
    # One panel for each two nodes holds the interpolant to rounding.
    edges = grid.radius(np.linspace(0, 1, grid.size // 2))
    r = sample_points(edges[:-1], edges[1:])
    samples = grid.interpolate(values, r.ravel()) + np.reshape(offsets, (-1, 1))
    return [interpolate(edges, row.reshape(r.shape)) for row in samples]


def _evaluate(profile: Piecewise, r: ArrayLike) -> Array:
    """Return a profile at a user's radii: a number for a number, and an array for an array."""
    return profile(checks.radii(r))[()]


def _half_radius(profile: Piecewise, nodes: Array) -> float:
    """Find where a monotonic profile is 1/2, by Newton's method from the nearest node."""
    r = nodes[np.argmin(np.abs(profile(nodes) - 0.5))]
    for _ in range(NEWTON_STEPS):
        r = r - (profile(r) - 0.5) / profile.derivative(r)
    return float(r)
