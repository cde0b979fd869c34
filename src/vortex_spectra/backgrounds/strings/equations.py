"""The field equations and Einstein's, for any model of a string.

The metric is ds² = N² dt² - dr² - L² dφ² - N² dz², and a prime is d/dr. ε is the strength of
gravity. As in `model.py`, Xᵢ are the scalars, V their potential, and wᵢ their local windings. The
gauge fields are Aₐ = Aₐ(∞) - ν Qₐ, where ν is the first scalar's winding, and eᵢₐ are the charges.

`fields` holds each Xᵢ, each Qₐ, N and L along its first axis, and `derivatives` holds their
derivatives in r in the same order. Any further axes are those of the radii.

For the paper's vortex the fields are X, P, N and L, and these are its Eqs. (58) to (64).
`abelian.py` writes that case out.
"""

from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.model import Model


class Energy(NamedTuple):
    """The four parts of the energy density: Σ Xᵢ'², Σ Aₐ'²/2L², Σ Xᵢ² wᵢ²/L² and V."""

    gradient: Array
    magnetic: Array
    angular: Array
    potential: Array

    @property
    def rho(self) -> Array:
        """The energy density ρ = T^t_t = T^z_z, Eq. (62)."""
        return self.gradient + self.magnetic + self.angular + self.potential

    @property
    def T_phi(self) -> Array:
        """The stress T^φ_φ, Eq. (63)."""
        return self.gradient - self.magnetic - self.angular + self.potential

    @property
    def T_r(self) -> Array:
        """The stress T^r_r of Eq. (64)."""
        return -self.gradient - self.magnetic + self.angular + self.potential


def energy(model: Model, fields: Array, derivatives: Array) -> Energy:
    """Return the parts of the energy density, each in the shape of the radii."""
    k = model.scalars
    w, V = model.local_windings(fields[k:-2]), model.potential(*fields[:k])
    return _energy(model, fields, derivatives, w, V)


def _energy(model: Model, fields: Array, derivatives: Array, w: Array, V: Array) -> Energy:
    """Return the parts of the energy density, from the local windings wᵢ and the potential V."""
    k, L = model.scalars, fields[-1]
    return Energy(
        gradient=(derivatives[:k] ** 2).sum(axis=0),
        magnetic=((model.winding * derivatives[k:-2] / L) ** 2).sum(axis=0) / 2,
        angular=((fields[:k] * w / L) ** 2).sum(axis=0),
        potential=V,
    )


def second_derivatives(
    model: Model, epsilon: Any, fields: Array, derivatives: Array, damping: Any = 0.0
) -> Array:
    """Return the second derivative of each field, in the shape of `fields`: Eqs. (58) to (61).

        Xᵢ'' + (2N'/N + L'/L) Xᵢ' = wᵢ² Xᵢ/L² + ½ ∂V/∂Xᵢ
        Qₐ'' + (2N'/N - L'/L) Qₐ' = 2 Σ eᵢₐ wᵢ Xᵢ²/ν
        N'' = -ε N T^φ_φ/2 - N'²/(2N)
        L'' = -ε L ρ - L N''/N - N' L'/N

    In empty space these keep any N' that rounding has left, so that N drifts over a long grid. To
    stop that, `damping` × N × the residual of Eq. (64) is subtracted from N''. It vanishes on a
    solution, which is therefore unchanged. With a `damping` of 1, a stray N' dies out as 1/r².
    """
    k = model.scalars
    X, (N, L), (dN, dL) = fields[:k], fields[-2:], derivatives[-2:]
    w = model.local_windings(fields[k:-2])
    V, gradient = model.potential_and_gradient(X)
    parts = _energy(model, fields, derivatives, w, V)
    N_rate, L_rate = dN / N, dL / L

    ddX = gradient / 2 + (w / L) ** 2 * X - (2 * N_rate + L_rate) * derivatives[:k]
    currents = (2 / model.winding * model.charges.T) @ (w * X * X).reshape(k, -1)
    ddQ = currents.reshape(-1, *L.shape) - (2 * N_rate - L_rate) * derivatives[k:-2]
    ddN = -epsilon / 2 * N * parts.T_phi - dN**2 / (2 * N)
    ddN = ddN - damping * N * _constraint(epsilon, N_rate, L_rate, parts)
    ddL = -epsilon * L * parts.rho - L * ddN / N - dN * dL / N
    return np.concatenate([ddX, ddQ, [ddN, ddL]])


def constraint(model: Model, epsilon: float, fields: Array, derivatives: Array) -> Array:
    """Return N'²/N² + 2N'L'/(NL) + ε T^r_r, the residual of Eq. (64), as a check."""
    (N, L), (dN, dL) = fields[-2:], derivatives[-2:]
    return _constraint(epsilon, dN / N, dL / L, energy(model, fields, derivatives))


def _constraint(epsilon: Any, N_rate: Array, L_rate: Array, parts: Energy) -> Array:
    """Return the residual of Eq. (64), from N'/N, L'/L and the parts of the energy density."""
    return N_rate * (N_rate + 2 * L_rate) + epsilon * parts.T_r
