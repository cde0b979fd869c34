"""The Einstein-Abelian-Higgs equations, in units e = η = 1.

`fields` holds X, P, N, L and `slopes` their first derivatives in r.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array


class Couplings(NamedTuple):
    beta: float
    epsilon: float
    winding: int


class Stress(NamedTuple):
    rho: Array
    T_phi: Array
    T_r: Array


def stress(couplings: Couplings, fields: Array, slopes: Array) -> Stress:
    """Return the energy density ρ and the stresses T^φ_φ and T^r_r."""
    beta, _, nu = couplings
    X, P, _, L = fields
    dX, dP, _, _ = slopes
    gradient = dX**2
    magnetic = (nu * dP / L) ** 2 / 2
    angular = (nu * X * P / L) ** 2
    potential = beta / 4 * (X**2 - 1) ** 2
    return Stress(
        rho=gradient + magnetic + angular + potential,
        T_phi=gradient - magnetic - angular + potential,
        T_r=-gradient - magnetic + angular + potential,
    )


def second_derivatives(couplings: Couplings, fields: Array, slopes: Array) -> Array:
    """Return X'', P'', N'' and L'' as the field equations give them.

    X'' + (2N'/N + L'/L) X' = β X (X² - 1)/2 + ν² P² X/L²
    P'' + (2N'/N - L'/L) P' = 2 X² P
    N'' = -ε N T^φ_φ/2 - N'²/(2N)
    L'' = -ε L ρ - L N''/N - N' L'/N
    """
    beta, epsilon, nu = couplings
    X, P, N, L = fields
    dX, dP, dN, dL = slopes
    rho, T_phi, _ = stress(couplings, fields, slopes)
    ddX = beta / 2 * X * (X**2 - 1) + (nu * P / L) ** 2 * X - (2 * dN / N + dL / L) * dX
    ddP = 2 * X**2 * P - (2 * dN / N - dL / L) * dP
    ddN = -epsilon / 2 * N * T_phi - dN**2 / (2 * N)
    ddL = -epsilon * L * rho - L * ddN / N - dN * dL / N
    return np.array([ddX, ddP, ddN, ddL])


def constraint(couplings: Couplings, fields: Array, slopes: Array) -> Array:
    """Return N'²/N² + 2N'L'/(NL) + ε T^r_r, the Einstein equation that is not imposed."""
    _, _, N, L = fields
    _, _, dN, dL = slopes
    T_r = stress(couplings, fields, slopes).T_r
    return np.asarray((dN / N) ** 2 + 2 * dN * dL / (N * L) + couplings.epsilon * T_r)
