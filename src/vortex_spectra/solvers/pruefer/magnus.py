"""Sixth-order Magnus steps for the radial system, in t = ln r.

    d/dt (U, V) = A (U, V),     A = r [[-B, ε₊], [-ε₋, B]]

One step is exp Ω, where Ω is a sum of commutators of A at three Gauss nodes: see Blanes, Casas
and Ros, BIT 40 (2000) 434. A is linear in the energy and Ω a cubic, so its four coefficients
are built once and serve every energy.

In one channel a traceless matrix [[z, u], [l, -z]] is held as its entries (z, u, l). In two
channels a matrix is held as its sixteen entries, row by row.
"""

import math

import numpy as np

from vortex_spectra.arrays import Array, gauss_legendre
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.system import RadialSystem

#: The series holds up to about this growth exponent in one step.
STIFF = 2.0
#: tanh(√q)/√q = ODD(q)/EVEN(q) by Lambert's continued fraction, to 1e-13 at |q| = STIFF².
ODD = np.array([36, 6930, 270270, 2027025]) / 2027025
EVEN = np.array([1, 630, 51975, 945945, 2027025]) / 2027025
#: The Taylor coefficients in q of cosh √q and sinh(√q)/√q, from the highest down.
TAYLOR = np.array([[1 / math.factorial(2 * k + odd) for odd in (0, 1)] for k in range(10, -1, -1)])
#: At sixth order, halving the steps divides the error by this.
GAIN = 64


def extrapolated(found: Array, change: Array, expected: Array) -> tuple[Array, Array]:
    """Return the limit of a result that has changed as the steps were halved, and its error.

    Each change should be 1/GAIN of the last, which gives the `expected` result. The error is twice
    the departure from that, plus more than twice the correction that is made here.
    """
    error = 2 * np.abs(found - expected) + 8 / 3 * np.abs(change) / GAIN
    return found + change / (GAIN - 1), error


class Steps:
    """The steps from each `start` to its `stop`, for energies near `reference`.

    They propagate U and `stretch` times V.
    """

    def __init__(
        self, system: RadialSystem, start: Array, stop: Array, reference: float, stretch: float = 1
    ) -> None:
        self.shape, self.reference, self.channels = start.shape, reference, system.channels
        h = (stop - start).ravel()
        r = np.exp(start.ravel() + h * gauss_legendre(3)[0][:, None])
        B, m, vector, N = system.coefficients(r)
        local, inverse = (reference - vector) / N, 1 / N
        plus = [(local + m) / stretch, inverse / stretch]
        minus = [(m - local) * stretch, -inverse * stretch]
        # Axes: entry, power of E - reference, Gauss node, step.
        A = np.zeros((3 if self.channels == 1 else 16, 2, *r.shape))
        if self.channels == 1:
            A[0, 0], A[1], A[2] = -B[0, 0], plus, minus
        else:
            blocks = A.reshape(4, 4, *A.shape[1:])
            blocks[:2, :2, 0], blocks[2:, 2:, 0] = -B, B
            blocks[0, 2] = blocks[1, 3] = plus
            blocks[2, 0] = blocks[3, 1] = minus
        A *= h * r
        early, middle, late = A[:, :, 0], A[:, :, 1], A[:, :, 2]
        derivative = np.sqrt(15) / 3 * (late - early)
        bend = 10 / 3 * (late - 2 * middle + early)
        # The parts in E commute, so this commutator has no E² term.
        first = _commutator(middle, derivative)[:, :2]
        second = _commutator(middle, 2 * bend + first) / -60
        second[:, :2] += derivative
        exponent = _commutator(first - 20 * middle - bend, second) / 240
        exponent[:, :2] += middle + bend / 12
        self._exponent, self._midpoint = exponent, middle
        # At the midpoint the growth exponent squared is h²r² (b² + m² - ε²).
        largest = np.abs(eigenvalues(B[:, :, 1])).max(axis=0)
        weight = (h * r[1]) ** 2
        self._growth = weight * np.array(
            [
                largest**2 - (local[1] - m[1]) * (local[1] + m[1]),
                -2 * local[1] * inverse[1],
                -(inverse[1] ** 2),
            ]
        )

    def matrices(self, energies: Array) -> Array:
        """Return each step's propagator, up to a positive factor, as [row, column, E, step].

        A step deep in a barrier is only required to keep the dominant direction.
        """
        powers = (energies - self.reference)[:, None] ** np.arange(4)
        omega, growth = powers @ self._exponent, powers[:, :3] @ self._growth
        if growth.max() > STIFF**2:
            stiff = growth > STIFF**2
            rough = (powers[:, :2] @ self._midpoint)[:, stiff]
            omega[:, stiff] = rough * (STIFF / np.sqrt(growth[stiff]))
        matrices = _exponential_2(omega) if self.channels == 1 else _exponential_4(omega)
        return matrices.reshape(*matrices.shape[:3], *self.shape)


def product(second: Array, first: Array) -> Array:
    """Multiply matrices that stand on the first two axes."""
    return np.einsum("ij...,jk...->ik...", second, first)


def adjoint(matrices: Array) -> Array:
    """Return [[Dᵀ, -Bᵀ], [-Cᵀ, Aᵀ]] for [[A, B], [C, D]].

    That inverts a transfer matrix, and turns a product X Y of two exponents into Y X.
    """
    size = len(matrices) // 2
    order = np.roll(np.arange(2 * size), size)
    result = matrices[order, order[:, None]]
    result[:size, size:] *= -1
    result[size:, :size] *= -1
    return result


def _exponential_2(omega: Array) -> Array:
    """Ω² = q, and so exp Ω ∝ 1 + Ω tanh(√q)/√q."""
    z, upper, lower = omega
    q = z * z + upper * lower
    even = (((EVEN[0] * q + EVEN[1]) * q + EVEN[2]) * q + EVEN[3]) * q + 1
    odd = ((ODD[0] * q + ODD[1]) * q + ODD[2]) * q + 1
    entries = np.empty((4, *q.shape))
    np.multiply(omega, odd, out=entries[:3])
    np.subtract(even, entries[0], out=entries[3])
    entries[0] += even
    return entries.reshape(2, 2, *q.shape)


def _exponential_4(omega: Array) -> Array:
    """Q = Ω² has each eigenvalue twice, so Q² = s Q - p, and any series in Q is x + y Q."""
    omega = omega.reshape(4, 4, *omega.shape[1:])
    Q = product(omega, omega)
    s = Q[0, 0] + Q[1, 1]
    p = Q[0, 0] * Q[1, 1] - Q[0, 1] * Q[1, 0] + Q[0, 3] * Q[2, 1]
    x, y = TAYLOR[1, :, None, None], TAYLOR[0, :, None, None]
    for coefficients in TAYLOR[2:, :, None, None]:
        x, y = coefficients - y * p, x + y * s
    # exp Ω = cosh √Q + Ω sinh(√Q)/√Q.
    odd = y[1] * Q
    Q *= y[0]
    for i in range(4):
        Q[i, i] += x[0]
        odd[i, i] += x[1]
    return Q + product(omega, odd)


def _commutator(X: Array, Y: Array) -> Array:
    """Return [X, Y] for matrices that are polynomials in the energy."""
    if len(X) == 3:
        (xz, xu, xl), (yz, yu, yl) = X[:, :, None], Y[:, None]
        terms = np.array([xu * yl - xl * yu, 2 * (xz * yu - xu * yz), 2 * (xl * yz - xz * yl)])
    else:
        left, right = (Z.reshape(4, 4, *Z.shape[1:]) for Z in (X[:, :, None], Y[:, None]))
        terms = product(left, right)
        terms = (terms - adjoint(terms)).reshape(16, *terms.shape[2:])
    result = np.zeros((len(X), X.shape[1] + Y.shape[1] - 1, X.shape[2]))
    for power in range(X.shape[1]):
        result[:, power : power + Y.shape[1]] += terms[:, power]
    return result
