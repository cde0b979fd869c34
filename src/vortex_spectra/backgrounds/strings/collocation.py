"""Newton's method for a string on one grid.

The fields are the scalars Xᵢ, the gauge fields Qₐ = (Aₐ(∞) - Aₐ)/ν, the lapse N, and L,
the circumference over 2π. They depend on r, from the axis to R. ε is the strength of gravity.

The unknowns are the second derivatives of all fields at the nodes. Integrating them twice gives the
fields, and the constants of integration build in the boundary conditions:

    Xᵢ(0) = 0 if it winds, or else Xᵢ'(0) = 0,     Xᵢ(R) = its vacuum value,
    Aₐ(0) = 0,   Qₐ(R) = 0,                        N(0) = L'(0) = 1,   N'(0) = L(0) = 0.

Unlike differentiation, integration keeps the system well conditioned on a grid of any size.

The paper takes the powers of r out of the fields by Eq. (65). We need not, as no node lies on the
axis, and the conditions there hold exactly. They hold at r = 0 itself and not at a small radius,
which is why our digits differ a little from the paper's: see `docs/differences.md`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.equations import Energy, energy, second_derivatives
from vortex_spectra.backgrounds.strings.grid import Grid
from vortex_spectra.backgrounds.strings.model import COMPLEX_STEP, Model
from vortex_spectra.errors import ConvergenceError

#: Newton's method gives up after this many steps. From a good guess it needs about five.
MAX_ITERATIONS = 30
#: The most that one Newton step may change a field, N or L/r, relative to its typical size.
MAX_CHANGE = 0.3
#: The relative step in r of the differences by which a guess becomes second derivatives.
GUESS_STEP = 0.001
#: The damping of a stray N' sets in as this power of r, so that it leaves the core untouched.
DAMPING_POWER = 8


class _DoubleIntegral(NamedTuple):
    """The affine map from the unknowns to the fields (derivative 0) and their slopes (1)."""

    #: The fields and their derivatives for zero unknowns, as [derivative, field, node].
    offset: Array
    #: Their response to each unknown of the same field, as [derivative, field, node, node].
    matrix: Array

    def linear(self, unknowns: Array) -> Array:
        """Return the change of the fields and their derivatives, for a change of the unknowns."""
        return np.asarray((self.matrix @ unknowns[:, :, None])[..., 0])


@lru_cache(maxsize=2)
def _double_integral(model: Model, grid: Grid) -> _DoubleIntegral:
    """Build the double integral of each field, with that field's two boundary conditions."""
    # `once` and `twice` integrate from the axis to each node, and `twice_to_end` to R.
    r, end, once = grid.r, grid.end, grid.integral[:-1]
    twice_with_end = grid.integral @ once
    twice, twice_to_end = twice_with_end[:-1], twice_with_end[-1]
    one, zero = np.ones_like(r), np.zeros_like(r)

    # Each of these returns the offset and the matrix of one field and its derivative.
    def both_values_fixed(first: float, last: float) -> tuple[list[Array], list[Array]]:
        line = [first + (last - first) * r / end, (last - first) / end * one]
        return line, [twice - np.outer(r / end, twice_to_end), once - twice_to_end / end]

    def flat_on_axis(last: float) -> tuple[list[Array], list[Array]]:
        return [last * one, zero], [twice - twice_to_end, once]

    scalars = [
        both_values_fixed(0, value) if winding else flat_on_axis(value)
        for value, winding in zip(model.vacuum, model.windings, strict=True)
    ]
    gauge_fields = [both_values_fixed(far / model.winding, 0) for far in model.far_gauge]
    lapse, circumference = ([one, zero], [twice, once]), ([r, one], [twice, once])
    offsets, matrices = zip(*scalars, *gauge_fields, lapse, circumference, strict=True)
    return _DoubleIntegral(np.array(offsets).swapaxes(0, 1), np.array(matrices).swapaxes(0, 1))


@dataclass(frozen=True, eq=False)
class State:
    """A solution, or a guess at one. `unknowns` are the second derivatives, as [field, node]."""

    model: Model
    epsilon: float
    grid: Grid
    unknowns: Array

    @cached_property
    def fields_and_derivatives(self) -> Array:
        """The fields and their first derivatives, as [derivative, field, node]."""
        integral = _double_integral(self.model, self.grid)
        return np.asarray(integral.offset + integral.linear(self.unknowns))

    @property
    def b(self) -> float:
        """The slope of the cone, L'(R) = 1 + ∫L'' dr."""
        return float(1 + self.grid.integral[-1] @ self.unknowns[-1])

    @cached_property
    def energy(self) -> Energy:
        """The parts of the energy density at the nodes."""
        return energy(self.model, *self.fields_and_derivatives)

    def energy_integral(self, weight: Array) -> float:
        """Return ∫ρ weight dr, for a weight that is given at the nodes."""
        return float(self.grid.integral[-1] @ (weight * self.energy.rho))

    @cached_property
    def tension(self) -> float:
        """The energy per length, ∫ρL dr, where ρ is the energy density."""
        return self.energy_integral(self.fields_and_derivatives[0, -1])

    def on(self, grid: Grid) -> "State":
        """Return the same profiles on another grid. Beyond the old one they go on straight."""
        unknowns = self.grid.interpolate(self.unknowns, grid.r)
        return replace(self, grid=grid, unknowns=np.where(grid.r < self.grid.end, unknowns, 0.0))

    def plus(self, profiles: Callable[[Array], Array]) -> "State":
        """Add `profiles(r)`, as [field, node], to the first fields. The boundary values stay."""
        r, unknowns = self.grid.r, self.unknowns.copy()
        outer, inner = profiles((1 + GUESS_STEP) * r), profiles((1 - GUESS_STEP) * r)
        unknowns[: len(outer)] += (outer - 2 * profiles(r) + inner) / (GUESS_STEP * r) ** 2
        return replace(self, unknowns=unknowns)


def newton(state: State, step_tolerance: float, b: float | None = None) -> State:
    """Iterate until no field changes by more than `step_tolerance` of its typical size.

    The solution is found at the state's ε. If b is given, ε is one more unknown, and L'(R) = b one
    more equation.

    Raises:
        ConvergenceError: The iteration did not settle.
    """
    for _ in range(MAX_ITERATIONS):
        state, change = newton_step(state, b)
        if not np.isfinite(change):
            break
        if change < step_tolerance:
            return state
    raise ConvergenceError(f"Newton's method did not converge on {state.grid.size} nodes")


def newton_step(state: State, b: float | None, drag: float = 0.0) -> tuple[State, float]:
    """Take one Newton step, shortened if it would change a field by more than MAX_CHANGE.

    A `drag` makes it an implicit step of length 1/drag down the gradient of the energy, for
    `relaxation.py`. The metric is then held fixed.

    Returns:
        The next state, and the largest relative change that the full step would have made.
    """
    with np.errstate(all="ignore"):
        step, d_epsilon = _solve_linearised(state, b, drag)
        changes = _double_integral(state.model, state.grid).linear(step)[0]
        # Relative changes: of the matter fields to their sizes, of N to 1, and of L to r.
        changes[:-2] /= state.model.scales[:, None]
        changes[-1] /= state.grid.r
        change = float(np.abs(changes).max())
        fraction = MAX_CHANGE / max(change, MAX_CHANGE)
        unknowns = state.unknowns + fraction * step
    return replace(state, unknowns=unknowns, epsilon=state.epsilon + fraction * d_epsilon), change


def _solve_linearised(state: State, b: float | None, drag: float) -> tuple[Array, float]:
    """Return Newton's change of the unknowns as [field, node], and that of ε.

    The residual is u - F(y, y'), where u are the unknowns, y their double integral, and F the right
    sides of the equations. Its Jacobian is 1 - (∂F/∂y) ∫∫ - (∂F/∂y') ∫. A second right side gives
    the solution's derivative by ε, of which so much is added that L'(R) = b.
    """
    count, size = state.unknowns.shape
    residual, by_fields, by_epsilon = _linearise(state)

    # The metric's two functions stand last, and are left out of the system where they are held.
    free = count - 2 if drag else count
    local = -by_fields
    matter = range(count - 2)
    local[matter, 0, matter] -= drag
    integrals = _double_integral(state.model, state.grid).matrix[:, :free]
    # Indices: equation e at node i, derivative order d of field f, and unknown at node j.
    jacobian = np.einsum("edfi,dfij->eifj", local[:free, :, :free], integrals)
    jacobian = jacobian.reshape(free * size, free * size)
    jacobian[np.diag_indices(free * size)] += 1

    right_sides = np.column_stack([-residual[:free].ravel(), by_epsilon[:free].ravel()])
    solutions = np.zeros((2, count, size))
    try:
        solutions[:, :free] = np.linalg.solve(jacobian, right_sides).T.reshape(2, free, size)
    except np.linalg.LinAlgError:
        return np.full_like(residual, np.nan), 0.0
    step, tangent = solutions
    if b is None:
        return step, 0.0
    weights = state.grid.integral[-1]
    d_epsilon = float((b - state.b - weights @ step[-1]) / (weights @ tangent[-1]))
    return step + d_epsilon * tangent, d_epsilon


def _linearise(state: State) -> tuple[Array, Array, Array]:
    """Evaluate the right sides F of the equations, with all their partial derivatives.

    The equations are local. So one complex step, f' = Im f(y + ih)/h, in each field, in each first
    derivative and in ε gives those derivatives at every node at once.

    Returns:
        The residual u - F as [equation, node], then ∂F/∂y and ∂F/∂y' as [equation, derivative,
        field, node], and ∂F/∂ε as [equation, node].
    """
    count, size = state.unknowns.shape
    steps = 1j * COMPLEX_STEP * np.eye(2 * count + 1)[..., None]
    # These have the axes [field, step, node]. The last step is the one in ε.
    field_steps = steps[:-1].reshape(2, count, -1, 1)
    fields, derivatives = state.fields_and_derivatives[:, :, None] + field_steps
    damping = 1 / (1 + (state.grid.damping_radius / state.grid.r) ** DAMPING_POWER)
    F = second_derivatives(state.model, state.epsilon + steps[-1], fields, derivatives, damping)
    partials = F.imag / COMPLEX_STEP
    by_fields = partials[:, :-1].reshape(count, 2, count, size)
    return state.unknowns - F[:, 0].real, by_fields, partials[:, -1]
