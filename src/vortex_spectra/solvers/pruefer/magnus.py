"""Sixth-order Magnus steps for a linear Hamiltonian system Y' = A(x, E) Y.

This module knows no physics. `steps.py` applies it to the radial system.

A step of length h multiplies Y by exp Ω. With A₁, A₂ and A₃ the values of A at the step's three
Gauss nodes (Blanes, Casas and Ros, BIT 40 (2000) 434):

    α₁ = h A₂,     α₂ = (√15/3) h (A₃ - A₁),     α₃ = (10/3) h (A₃ - 2A₂ + A₁)
    C₁ = [α₁, α₂],     C₂ = -[α₁, 2α₃ + C₁]/60
    Ω = α₁ + α₃/12 + [-20α₁ - α₃ + C₁, α₂ + C₂]/240

If A is a polynomial in E of degree d, then Ω is one of degree 5d at most. Its coefficients are
built once, and serve every energy that a root finder tries. Any other dependence on E is the case
d = 0, with one step for each pair of an interval and an energy.

A matrix is stored along the first axis of an array, the axis "entry". A traceless 2×2 matrix
[[z, u], [l, -z]] is stored as (z, u, l). A Hamiltonian 4×4 matrix has its sixteen entries row by
row.
"""

import math

import numpy as np

from vortex_spectra.arrays import Array, gauss_legendre

#: The series for Ω holds while a solution grows by less than about exp(STIFF) in one step.
STIFF = 2.0
#: tanh(√q)/√q = ODD(q)/EVEN(q) by Lambert's continued fraction, to 1e-13 at |q| = STIFF². These are
#: the coefficients of the two polynomials, from the highest power down.
ODD = np.array([36, 6930, 270270, 2027025]) / 2027025
EVEN = np.array([1, 630, 51975, 945945, 2027025]) / 2027025
#: The Taylor coefficients in q of cosh √q and sinh(√q)/√q, from the highest down.
TAYLOR = np.array([[1 / math.factorial(2 * k + odd) for odd in (0, 1)] for k in range(10, -1, -1)])
#: At sixth order, halving the steps divides the error by this.
GAIN = 64


def extrapolated(finest: Array, change: Array, expected: Array) -> tuple[Array, Array]:
    """Extrapolate a result to steps of zero length, after Richardson, and estimate its error.

    Args:
        finest: The result on the finest mesh.
        change: How far it has moved from the mesh before.
        expected: What `finest` would be, had this change been exactly 1/GAIN of the previous one.

    Returns:
        The limit, and its error. That is twice the departure from `expected`, which shows whether
        the sixth order has set in, plus more than twice the correction that is made here.
    """
    error = 2 * np.abs(finest - expected) + 8 / 3 * np.abs(change) / GAIN
    return finest + change / (GAIN - 1), error


def gauss_nodes(start: Array, length: Array) -> Array:
    """Return the three Gauss nodes of each step as [node, step]. Both arguments are as [step]."""
    return np.asarray(start + length * gauss_legendre(3)[0][:, None])


def magnus_exponent(hA: Array, leading_terms_commute: bool = False) -> Array:
    """Return the exponent Ω of each step, as a polynomial in the energy.

    Args:
        hA: The step's length times A at its `gauss_nodes`, as [entry, power of E, node, step].
        leading_terms_commute: Whether the coefficients of the highest power of E commute between
            the nodes, as they do if they are multiples of one constant matrix. That lowers the
            degree of Ω from 5d to 5d - 2, and must be False for d = 0.

    Returns:
        Ω as [entry, power of E, step]. At given energies it is `powers @ Ω`, as [entry, E, step],
        where `powers = energies[:, None] ** np.arange(Ω.shape[1])`.
    """
    A1, A2, A3 = hA[:, :, 0], hA[:, :, 1], hA[:, :, 2]
    alpha1, alpha2, alpha3 = A2, np.sqrt(15) / 3 * (A3 - A1), 10 / 3 * (A3 - 2 * A2 + A1)
    C1 = _commutator(alpha1, alpha2)
    if leading_terms_commute:
        C1 = C1[:, :-1]
    C2 = _commutator(alpha1, _sum(C1, 2 * alpha3)) / -60
    correction = _commutator(_sum(C1, -20 * alpha1 - alpha3), _sum(C2, alpha2)) / 240
    return _sum(correction, alpha1 + alpha3 / 12)


def exponential(omega: Array) -> Array:
    """Return a positive multiple of exp Ω, as [row, column, E, step].

    Args:
        omega: Ω as [entry, E, step]. No eigenvalue may exceed `STIFF` in modulus, or accuracy is
            lost. For 2×2 matrices any axes may follow the first, and the determinant of the result
            is the square of the multiple. For 4×4 matrices the multiple is 1.
    """
    return _exponential_2(omega) if len(omega) == 3 else _exponential_4(omega)


def product(second: Array, first: Array) -> Array:
    """Multiply matrices that stand on the first two axes."""
    return np.einsum("ij...,jk...->ik...", second, first)


def adjoint(matrices: Array) -> Array:
    """Return [[Dᵀ, -Bᵀ], [-Cᵀ, Aᵀ]] for the matrix of blocks [[A, B], [C, D]].

    For a Hamiltonian system this is the inverse of a transfer matrix. For two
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


def _sum(longer: Array, shorter: Array) -> Array:
    """Add two polynomials in the energy, each as [entry, power of the energy, step]."""
    total = longer.copy()
    total[:, : shorter.shape[1]] += shorter
    return total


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
