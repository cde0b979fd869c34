"""A second program for the vortex, which imposes the axis conditions at any small radius.

The vortex has the Higgs profile X(r), the gauge profile P(r), and in its metric the lapse N(r) and
the circumferential radius L(r). Far out N = a and L = b r + c. The couplings are β (Higgs to gauge)
and ε (gravity). Equation numbers are those of the reproduced paper.

Its Sec. VII B imposes x' = q' = N' = ℓ' = 0 and N = ℓ = 1, where X = r x, P = 1 - r² q and L = r ℓ.
It does not say at which radius. Its digits come out if that radius, the offset, is 1e-4 and not 0.
The unused Einstein equation is then violated at first order in the offset, and N keeps a slope of
about 1e-6 outside the core. So a and b depend on where they are read.

With the offset 1e-4 this program explains the printed numbers. As the offset goes to zero it checks
ours. For that it shares nothing with `vortex`: no equation, first guess, grid or interpolation.
"""

from typing import Any

import numpy as np
from scipy.integrate import solve_bvp
from scipy.optimize import brentq

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import ConvergenceError

#: The offset that we infer from the paper's digits.
INFERRED_RADIUS = 1e-4
#: The offset moves a level by about 0.06 times its radius. So to eleven digits this one is zero.
VANISHING_RADIUS = 1e-11
#: Past 30 the outer radius changes none of the digits.
OUTER_RADIUS = 40.0
#: The nodes of the mesh on which the solution is first found.
ROUGH_NODES = 150
#: The nodes of the last mesh, on which the energies are converged to 2e-11.
FINE_NODES = 2000


class OffsetVortex(Background):
    """The vortex of winding 1. Its a and b are N and L' at the radius `read_at`.

    Args:
        beta: The coupling β.
        epsilon: The gravitational coupling ε. If `b` is given, this is only its first guess.
        inner: The radius at which the axis conditions are imposed.
        read_at: The radius at which a, b and c are read off.
        b: The slope of L at the outer radius, to which ε is then tuned.
    """

    exact, core_radius = True, 0.5
    _target_slope: float | None

    def __init__(
        self, beta: float, epsilon: float, inner: float, read_at: float, b: float | None = None
    ) -> None:
        self.beta, self._inner, self._solution = beta, inner, self._first_guess
        # Start without gravity. SciPy may stop after one Newton step, so each guess must be good.
        self.epsilon, self._target_slope = 0.0, None
        self._solve(ROUGH_NODES, 1e-3)
        self.epsilon, self._target_slope = epsilon, b
        for nodes, tol in ((ROUGH_NODES, 1e-3), (FINE_NODES // 5, 1e-4), (FINE_NODES, 1e-6)):
            self._solve(nodes, tol)
        (_, _, N, L), (_, _, _, slope) = self.fields_and_derivatives(np.array([read_at]))
        self.a, self.b, self.c = float(N[0]), float(slope[0]), float(L[0] - slope[0] * read_at)

    def fields_and_derivatives(self, r: Array) -> tuple[Array, Array]:
        """Return (X, P, N, L) and their derivatives in r, as two arrays of shape (4, radii).

        Beyond the ends of the solved interval, x, q, N and ℓ keep their values there.
        """
        return _fields(r, self._solution(np.log(np.clip(r, self._inner, OUTER_RADIUS))))

    def metric(self, r: Array) -> tuple[Array, Array]:
        _, _, N, L = self.fields_and_derivatives(r)[0]
        return N, L

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        _, _, dN, dL = self.fields_and_derivatives(r)[1]
        # The solution is a spline in t = ln r, and its last two rows are N' and ℓ', with L = r ℓ.
        r = np.clip(r, self._inner, OUTER_RADIUS)
        spline: Any = self._solution
        dell, (*_, r_ddN, r_ddell) = spline(np.log(r))[-1], spline(np.log(r), 1)
        return dN, dL, r_ddN / r, 2 * dell + r_ddell

    @property
    def r_half(self) -> float:
        """The core radius, at which X = ½."""

        def excess(r: float) -> float:
            return self.fields_and_derivatives(np.array([r]))[0][0, 0] - 0.5

        return float(brentq(excess, 0.1, 3, xtol=1e-12))

    def constraint(self, r: Array) -> Array:
        """Return the residual of Eq. (64), the Einstein equation that the solver does not use."""
        (X, P, N, L), (dX, dP, dN, dL) = self.fields_and_derivatives(r)
        T_r = -(dX**2) - (dP / L) ** 2 / 2 + (X * P / L) ** 2 + self.beta / 4 * (X**2 - 1) ** 2
        return (dN / N) ** 2 + 2 * dN * dL / (N * L) + self.epsilon * T_r

    def _solve(self, nodes: int, tol: float) -> None:
        """Solve on a mesh of about this many nodes, starting from the last solution."""
        # Even steps in t = ln r well inside the core, and then a mesh stretched by sinh.
        r = 0.05 * np.sinh(np.linspace(0, np.arcsinh(OUTER_RADIUS / 0.05), nodes))
        r = r[r > 0.01]
        t = np.append(np.linspace(np.log(self._inner), np.log(r[0]), nodes // 6)[:-1], np.log(r))
        start = t, self._solution(t), [self.epsilon]
        result = solve_bvp(
            self._equations, self._conditions, *start, tol=tol, bc_tol=1e-12, max_nodes=20_000
        )
        if not result.success:
            raise ConvergenceError(
                f"The paper's set-up was not solved at beta = {self.beta:g}: {result.message}"
            )
        self._solution = result.sol
        if self._target_slope:
            self.epsilon = float(result.p[0])

    def _first_guess(self, t: Array) -> Array:
        """Return flat space, with fields that settle over a length of 1."""
        r = np.exp(t)
        x, q, zero = (1 + r**2) ** -0.5, 1 / (1 + r**2), 0 * r
        return np.array([x, q, zero + 1, zero + 1, -r * x**3, -2 * r * q**2, zero, zero])

    def _equations(self, t: Array, y: Array, parameters: Array) -> Array:
        """Return the derivative in t = ln r of each unknown, from Eqs. (58) to (63).

        The unknowns y are x, q, N, ℓ and their derivatives in r. The poles 1/r that the equations
        have for X, P and L cancel here by hand, so that no digit is lost near the axis.
        """
        r, (x, q, N, ell, dx, dq, dN, dell), (epsilon,) = np.exp(t), y, parameters
        (X, P, _, L), (dX, dP, _, dL) = _fields(r, y)
        gradient, potential = dX**2, self.beta / 4 * (X**2 - 1) ** 2
        magnetic, angular = (dP / L) ** 2 / 2, (X * P / L) ** 2
        ddN = -epsilon / 2 * N * (gradient - magnetic - angular + potential) - dN**2 / (2 * N)
        ddL = -epsilon * L * (gradient + magnetic + angular + potential) - (L * ddN + dN * dL) / N
        barrier = x * (P - ell) * (P + ell) / (r * ell**2)
        higgs = self.beta / 2 * X * (X**2 - 1) + barrier - (2 * dN / N + dell / ell) * dX
        gauge = -2 * r * x**2 * P - (2 * dN / N - dell / ell) * (2 * q + r * dq)
        # As d/dt = r d/dr, the last four entries are r x'', r q'', r N'' and r ℓ''.
        return np.array([*(r * y[4:]), higgs - 3 * dx, gauge - 3 * dq, r * ddN, ddL - 2 * dell])

    def _conditions(self, inner: Array, outer: Array, parameters: Array) -> Array:
        """Return the residuals of the boundary conditions, and of the one that fixes ε."""
        (X, P, _, _), (_, _, _, slope) = _fields(np.array(OUTER_RADIUS), outer)
        tuning = slope - self._target_slope if self._target_slope else parameters[0] - self.epsilon
        _, _, N, ell, *derivatives = inner
        return np.array([*derivatives, N - 1, ell - 1, X - 1, P, tuning])


def _fields(r: Array, y: Array) -> tuple[Array, Array]:
    """Return X, P, N and L, and their derivatives, from the unknowns. That is Eq. (65)."""
    x, q, N, ell, dx, dq, dN, dell = y
    derivatives = [x + r * dx, -r * (2 * q + r * dq), dN, ell + r * dell]
    return np.array([r * x, 1 - r * r * q, N, r * ell]), np.array(derivatives)
