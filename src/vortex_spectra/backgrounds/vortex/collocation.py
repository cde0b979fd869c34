"""Newton's method for the vortex on one grid.

The unknowns are X'', P'', N'' and L'' at the nodes. Integrating them, rather than
differentiating the fields, keeps the system well conditioned at any size, and
builds in the boundary conditions

    X(0) = 0, X(R) = 1,   P(0) = 1, P(R) = 0,   N(0) = L'(0) = 1, N'(0) = L(0) = 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.vortex.equations import Couplings, second_derivatives
from vortex_spectra.backgrounds.vortex.grid import Grid
from vortex_spectra.errors import ConvergenceError

MAX_ITERATIONS = 30
#: The most that one Newton step may change X, P, N or L/r.
MAX_CHANGE = 0.3
COMPLEX_STEP = 1e-30


class _Lift(NamedTuple):
    """The affine map from second derivatives to X, P, N, L, X', P', N', L' at the nodes."""

    offset: Array
    matrix: Array

    def linear(self, curvatures: Array) -> Array:
        return np.asarray((self.matrix @ curvatures[:, :, None])[..., 0])


@lru_cache(maxsize=2)
def _lift(grid: Grid) -> _Lift:
    r, once = grid.r, grid.integral[:-1]
    twice = grid.integral @ once
    ramp, one, zero = r / grid.end, np.ones_like(r), np.zeros_like(r)
    pinned = twice[:-1] - np.outer(ramp, twice[-1])
    pinned_slope = once - twice[-1] / grid.end
    return _Lift(
        np.array([[ramp, 1 - ramp, one, r], [one / grid.end, -one / grid.end, zero, one]]),
        np.array(
            [[pinned, pinned, twice[:-1], twice[:-1]], [pinned_slope, pinned_slope, once, once]]
        ),
    )


@dataclass(frozen=True, eq=False)
class State:
    """A solution, or a guess at one."""

    couplings: Couplings
    grid: Grid
    curvatures: Array

    @cached_property
    def jet(self) -> Array:
        """The fields and, after them, their slopes."""
        lift = _lift(self.grid)
        return np.asarray(lift.offset + lift.linear(self.curvatures))

    @property
    def b(self) -> float:
        return float(1 + self.grid.integral[-1] @ self.curvatures[3])

    def on(self, grid: Grid) -> "State":
        curvatures = self.grid.interpolate(self.curvatures, grid.r)
        return State(self.couplings, grid, curvatures * (grid.r < self.grid.end))

    def with_epsilon(self, epsilon: float) -> "State":
        return replace(self, couplings=self.couplings._replace(epsilon=epsilon))


def flat_state(couplings: Couplings, grid: Grid, X: Array, P: Array) -> State:
    """Return the state in flat space that has the given profiles at the nodes."""
    lift = _lift(grid)
    curvatures = np.zeros((4, grid.size))
    curvatures[:2] = np.linalg.solve(lift.matrix[0, 0], (np.array([X, P]) - lift.offset[0, :2]).T).T
    return State(couplings._replace(epsilon=0.0), grid, curvatures)


def newton(state: State, step_tolerance: float, b: float | None = None) -> State:
    """Solve at the state's ε or, if b is given, at the ε that gives L'(R) = b."""
    lift = _lift(state.grid)
    for _ in range(MAX_ITERATIONS):
        with np.errstate(all="ignore"):
            step, d_epsilon = _newton_step(state, b)
        changes = lift.linear(step)[0]
        changes[3] /= state.grid.r
        change = float(np.abs(changes).max())
        if not np.isfinite(change):
            break
        damping = MAX_CHANGE / max(change, MAX_CHANGE)
        state = replace(state, curvatures=state.curvatures + damping * step).with_epsilon(
            state.couplings.epsilon + damping * d_epsilon
        )
        if change < step_tolerance:
            return state
    raise ConvergenceError(f"Newton's method did not converge on {state.grid.size} nodes")


def _newton_step(state: State, b: float | None) -> tuple[Array, float]:
    couplings, size = state.couplings, state.grid.size
    # The equations are local, so eight complex steps give the whole Jacobian.
    nudged = state.jet[:, :, None] + 1j * COMPLEX_STEP * np.eye(8).reshape(2, 4, 8, 1)
    response = second_derivatives(couplings, *nudged)
    residual = state.curvatures - response[:, 0].real
    partial = response.imag.reshape(4, 2, 4, size) / COMPLEX_STEP
    jacobian = np.einsum("edfi,dfij->eifj", -partial, _lift(state.grid).matrix)
    jacobian = jacobian.reshape(4 * size, 4 * size)
    jacobian[np.diag_indices(4 * size)] += 1
    # They are linear in ε.
    source = second_derivatives(couplings._replace(epsilon=1.0), *state.jet)
    source -= second_derivatives(couplings._replace(epsilon=0.0), *state.jet)
    try:
        solved = np.linalg.solve(jacobian, np.column_stack([-residual.ravel(), source.ravel()]))
    except np.linalg.LinAlgError:
        return np.full_like(residual, np.nan), 0.0
    step, tangent = solved.T.reshape(2, 4, size)
    if b is None:
        return step, 0.0
    weights = state.grid.integral[-1]
    d_epsilon = float((b - state.b - weights @ step[3]) / (weights @ tangent[3]))
    return step + d_epsilon * tangent, d_epsilon
