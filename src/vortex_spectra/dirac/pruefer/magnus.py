"""Sixth-order Magnus steps for the radial system, in t = ln r.

    d/dt (U, V) = r [[-B, ε₊], [-ε₋, B]] (U, V)

A traceless matrix [[z, u], [l, -z]] is held as its entries (z, u, l). The exponent
of a step is a cubic in the energy, so it is built once and serves every energy.
The scheme is that of Blanes, Casas and Ros, BIT 40 (2000) 434.
"""

import numpy as np

from vortex_spectra.arrays import Array, gauss_legendre
from vortex_spectra.dirac.problem import RadialProblem

#: The series holds up to about this growth exponent in one step.
STIFF = 2.0


class Steps:
    """The steps from each `start` to its `stop`, for energies near `reference`."""

    def __init__(self, problem: RadialProblem, start: Array, stop: Array, reference: float) -> None:
        self.shape, self.reference = start.shape, reference
        h = (stop - start).ravel()
        r = np.exp(start.ravel() + h * gauss_legendre(3)[0][:, None])
        B, N = problem.coefficients(r)
        M, local = problem.mass, reference / N
        # Axes: entry, power of E - reference, Gauss node, step.
        A = h * r * np.array([[-B, 0 * B], [local + M, 1 / N], [M - local, -1 / N]])
        early, middle, late = A[:, :, 0], A[:, :, 1], A[:, :, 2]
        slope = np.sqrt(15) / 3 * (late - early)
        bend = 10 / 3 * (late - 2 * middle + early)
        # The parts in E commute, so this commutator has no E² term.
        first = _commutator(middle, slope)[:, :2]
        second = _commutator(middle, 2 * bend + first) / -60
        second[:, :2] += slope
        exponent = _commutator(first - 20 * middle - bend, second) / 240
        exponent[:, :2] += middle + bend / 12
        self._exponent, self._midpoint = exponent, middle

    def matrices(self, energies: Array) -> Array:
        """Return each step's propagator, up to a positive factor, as [row, column, E, step].

        A step deep in a barrier is only required to keep the dominant direction.
        """
        powers = (energies - self.reference)[:, None] ** np.arange(4)
        omega = powers @ self._exponent
        rough = powers[:, :2] @ self._midpoint
        growth = rough[0] ** 2 + rough[1] * rough[2]
        stiff = growth > STIFF**2
        if stiff.any():
            omega[:, stiff] = rough[:, stiff] * (STIFF / np.sqrt(growth[stiff]))
        z, upper, lower = omega
        q = z * z + upper * lower
        # exp Ω ∝ 1 + Ω tanh(√q)/√q, with Lambert's continued fraction for the tanh.
        odd = ((36 * q + 6930) * q + 270270) * q + 2027025
        even = (((q + 630) * q + 51975) * q + 945945) * q + 2027025
        omega *= odd
        matrices = np.array([[even + z, upper], [lower, even - z]])
        return matrices.reshape(2, 2, len(energies), *self.shape)


def _commutator(X: Array, Y: Array) -> Array:
    """Return [X, Y] for matrices that are polynomials in the energy."""
    (xz, xu, xl), (yz, yu, yl) = X[:, :, None], Y[:, None]
    terms = np.array([xu * yl - xl * yu, 2 * (xz * yu - xu * yz), 2 * (xl * yz - xz * yl)])
    result = np.zeros((3, X.shape[1] + Y.shape[1] - 1, X.shape[2]))
    for power in range(X.shape[1]):
        result[:, power : power + Y.shape[1]] += terms[:, power]
    return result
