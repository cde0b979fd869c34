"""The vortex as the paper seems to have solved it, with the axis conditions a little off the axis.

The paper's Sec. VII B imposes x' = q' = N' = ℓ' = 0 and N = ℓ = 1, where X = r x, P = 1 - r² q
and L = r ℓ. It does not say at which radius. Its digits come out if that is 1e-4, and not 0.
The unused Einstein equation is then violated at first order in that radius, and N keeps a slope
of about 1e-6 outside the core. So a and b depend on where they are read.

This explains printed numbers. It is no part of `vortex`, and none of our own results uses it.
"""

import numpy as np
from scipy.integrate import solve_bvp
from scipy.optimize import brentq

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings import abelian
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.backgrounds.strings.equations import constraint, second_derivatives
from vortex_spectra.errors import ConvergenceError

#: Inferred from the paper's digits.
INNER_RADIUS = 1e-4
#: Past 30 the outer radius changes none of them.
OUTER_RADIUS = 40.0
#: On this mesh the energies are converged to 1e-9.
NODES, TOLERANCE = 900, 1e-6


class OffsetVortex(Background):
    """Its a and b are N and L' at the radius `read_at`."""

    exact = True

    def __init__(self, beta: float, epsilon: float, read_at: float) -> None:
        self.couplings, self.converged = (abelian.model(beta, 1), epsilon), vortex(beta, epsilon)
        self.core_radius = self.converged.core_radius
        # Even steps in ln r up to the scale of the core, and then a mesh stretched by sinh.
        t = np.log(
            INNER_RADIUS + np.sinh(np.linspace(0, np.arcsinh(OUTER_RADIUS / 0.05), NODES)) * 0.05
        )
        t = np.union1d(np.linspace(t[0], t[30], 90), t[31:])
        guess = self._from_fields(np.exp(t), *self._converged_fields(np.exp(t)))
        found = solve_bvp(
            self._equations,
            self._conditions,
            t,
            guess,
            tol=TOLERANCE,
            bc_tol=1e-12,
            max_nodes=20_000,
        )
        if not found.success:
            raise ConvergenceError(
                f"The paper's set-up was not solved at beta = {beta:g}: {found.message}"
            )
        self._solution = found.sol
        (_, _, N, L), (_, _, _, slope) = self.fields_and_derivatives(np.array([read_at]))
        self.a, self.b, self.c = float(N[0]), float(slope[0]), float(L[0] - slope[0] * read_at)

    def fields_and_derivatives(self, r: Array) -> tuple[Array, Array]:
        """Return X, P, N, L, and their derivatives. Beyond its ends the solution is constant."""
        return self._to_fields(r, self._solution(np.log(np.clip(r, INNER_RADIUS, OUTER_RADIUS))))

    def metric(self, r: Array) -> tuple[Array, Array]:
        _, _, N, L = self.fields_and_derivatives(r)[0]
        return N, L

    def metric_slopes(self, r: Array) -> tuple[Array, Array]:
        _, _, dN, dL = self.fields_and_derivatives(r)[1]
        return dN, dL

    @property
    def r_half(self) -> float:
        return float(
            brentq(
                lambda r: self.fields_and_derivatives(np.array([r]))[0][0, 0] - 0.5,
                0.1,
                3,
                xtol=1e-12,
            )
        )

    def constraint(self, r: Array) -> Array:
        return constraint(*self.couplings, *self.fields_and_derivatives(r))

    def _converged_fields(self, r: Array) -> tuple[Array, Array]:
        string = self.converged
        functions = (*string.fields(), string.lapse, string.circumference)
        return np.array([f(r) for f in functions]), np.array([f.derivative(r) for f in functions])

    # The unknowns are x, q, N, ℓ and their derivatives in t = ln r, which all vanish at the inner
    # end.

    @staticmethod
    def _to_fields(r: Array, y: Array) -> tuple[Array, Array]:
        x, q, N, ell, dx, dq, dN, dell = y
        return np.array([r * x, 1 - r * r * q, N, r * ell]), np.array(
            [x + dx, -r * (2 * q + dq), dN / r, ell + dell]
        )

    @staticmethod
    def _from_fields(r: Array, fields: Array, derivatives: Array) -> Array:
        (X, P, N, L), (dX, dP, dN, dL) = fields, derivatives
        q = np.where(r < 1e-2, -dP / (2 * r), (1 - P) / r**2)
        return np.array([X / r, q, N, L / r, dX - X / r, -dP / r - 2 * q, r * dN, dL - L / r])

    def _equations(self, t: Array, y: Array) -> Array:
        r, (_, q, _, _, dx, dq, dN, dell) = np.exp(t), y
        ddX, ddP, ddN, ddL = second_derivatives(*self.couplings, *self._to_fields(r, y))
        return np.array(
            [*y[4:], r * ddX - dx, -ddP - 2 * q - 3 * dq, r * r * ddN + dN, r * ddL - dell]
        )

    @staticmethod
    def _conditions(inner: Array, outer: Array) -> Array:
        far = [OUTER_RADIUS * outer[0] - 1, OUTER_RADIUS**2 * outer[1] - 1]
        return np.array([*inner[4:], *(inner[2:4] - 1), *far])
