"""Sixth-order Magnus steps for the radial system, Eqs. (26) and (27), in t = ln r.

    d/dt (U, V) = A (U, V),     A = r [[-B, ε₊], [-ε₋, B]]

In t the pole of B on the axis becomes a constant, and a power of r an exponential, which a Magnus
step integrates exactly. A step of length h multiplies (U, V) by exp Ω. With A₁, A₂ and A₃ the
values of A at the step's three Gauss nodes (Blanes, Casas and Ros, BIT 40 (2000) 434):

    α₁ = h A₂,     α₂ = (√15/3) h (A₃ - A₁),     α₃ = (10/3) h (A₃ - 2A₂ + A₁)
    C₁ = [α₁, α₂],     C₂ = -[α₁, 2α₃ + C₁]/60
    Ω = α₁ + α₃/12 + [-20α₁ - α₃ + C₁, α₂ + C₂]/240

A is linear in the energy, and so Ω is a polynomial in it, of the third degree. Its four
coefficients are built once, and then serve every energy that the root finder tries.

A matrix is stored along the first axis of an array. In one channel it is traceless,
[[z, u], [l, -z]], and stored as (z, u, l). In two channels its sixteen entries stand row by row.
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
    """Extrapolate a result to steps of zero length, after Richardson, and estimate its error.

    Args:
        found: The result on the finest mesh.
        change: How far it has moved from the mesh before.
        expected: What `found` would be, had this change been exactly 1/GAIN of the previous one.

    Returns:
        The limit, and its error. That is twice the departure from `expected`, which shows whether
        the sixth order has set in, plus more than twice the correction that is made here.
    """
    error = 2 * np.abs(found - expected) + 8 / 3 * np.abs(change) / GAIN
    return found + change / (GAIN - 1), error


class Steps:
    """Magnus steps between given points, ready for any energy.

    Args:
        system: The radial system.
        start, stop: The values of ln r between which each step runs, as arrays of one shape.
        reference: Ω is expanded in powers of E less this energy.
        stretch: The steps propagate U, and this factor times V.
    """

    def __init__(
        self, system: RadialSystem, start: Array, stop: Array, reference: float, stretch: float = 1
    ) -> None:
        self.shape, self.reference, self.channels = start.shape, reference, system.channels
        h = (stop - start).ravel()
        r = np.exp(start.ravel() + h * gauss_legendre(3)[0][:, None])
        B, m, vector, N = system.coefficients(r)
        local, inverse = (reference - vector) / N, 1 / N
        # The entries ε₊ and -ε₋ of A, each as its value at the reference and its slope in E.
        upper = [(local + m) / stretch, inverse / stretch]
        lower = [-(local - m) * stretch, -inverse * stretch]
        # Axes: entry, power of E - reference, Gauss node, step.
        A = np.zeros((3 if self.channels == 1 else 16, 2, *r.shape))
        if self.channels == 1:
            A[0, 0], A[1], A[2] = -B[0, 0], upper, lower
        else:
            blocks = A.reshape(4, 4, *A.shape[1:])
            blocks[:2, :2, 0], blocks[2:, 2:, 0] = -B, B
            blocks[0, 2] = blocks[1, 3] = upper
            blocks[2, 0] = blocks[3, 1] = lower
        A *= h * r
        A1, A2, A3 = A[:, :, 0], A[:, :, 1], A[:, :, 2]
        alpha1, alpha2, alpha3 = A2, np.sqrt(15) / 3 * (A3 - A1), 10 / 3 * (A3 - 2 * A2 + A1)
        # The terms in E commute with each other, so C₁ has no term in E².
        C1 = _commutator(alpha1, alpha2)[:, :2]
        alpha2_plus_C2 = _commutator(alpha1, 2 * alpha3 + C1) / -60
        alpha2_plus_C2[:, :2] += alpha2
        exponent = _commutator(C1 - 20 * alpha1 - alpha3, alpha2_plus_C2) / 240
        exponent[:, :2] += alpha1 + alpha3 / 12
        #: Ω and α₁, as [entry, power of E - reference, step].
        self._exponent, self._midpoint = exponent, alpha1
        # A solution grows in one step by exp(x), where x² = h²r² (b² + m² - ε²) at the midpoint.
        # `_growth` holds x² as [power of E - reference, step].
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
        """Return exp Ω of each step, up to a positive factor, as [row, column, E, *shape of start].

        The series for Ω fails if a solution grows by more than exp(STIFF) in one step. That happens
        only deep in a barrier, where the states are negligible. Such a step need only keep the
        direction of the growing solution, so it takes a shortened α₁ for Ω.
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
    """Return [[Dᵀ, -Bᵀ], [-Cᵀ, Aᵀ]] for the matrix of blocks [[A, B], [C, D]].

    The radial system is Hamiltonian, and so this is the inverse of a transfer matrix. For two
    generators X and Y, it turns X Y into Y X.
    """
    size = len(matrices) // 2
    order = np.roll(np.arange(2 * size), size)
    result = matrices[order, order[:, None]]
    result[:size, size:] *= -1
    result[size:, :size] *= -1
    return result


def _exponential_2(omega: Array) -> Array:
    """Return a positive multiple of exp Ω in one channel, as [row, column, ...].

    A traceless 2×2 matrix has Ω² = q times the unit matrix. So exp Ω = cosh √q (1 + Ω tanh(√q)/√q).
    """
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
    """Return exp Ω in two channels, as [row, column, ...].

    The eigenvalues of Ω come in pairs ±λ, so Q = Ω² has only two, with the sum s and the product p.
    Then Q² = s Q - p, and any power series in Q reduces to x + y Q. Horner's rule finds x and y.
    """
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
    """Return [X, Y] for matrices that are polynomials in the energy.

    X, Y and the result are as [entry, power of the energy, step].
    """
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
