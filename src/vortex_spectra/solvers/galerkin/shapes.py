"""The shape functions of one finite element, on 0 < x < 1, at its quadrature nodes.

`form.py` scales them to each element of the radial mesh. An element away from the axis has
polynomials. The one on the axis has polynomials times the power of x with which a state starts.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, gauss_legendre


class Shapes(NamedTuple):
    """The nodes and weights of one element's quadrature, and its functions at those nodes."""

    x: Array
    weights: Array
    #: As [function, node]. The first is 1 at x = 0, and the last at x = 1; the rest vanish there.
    values: Array
    derivatives: Array


@lru_cache(maxsize=64)
def interior(degree: int) -> Shapes:
    """Return the polynomials of an element away from the axis: two linear ones, and bubbles.

    A bubble is a polynomial that vanishes at both ends of the element.
    """
    x, weights = gauss_legendre(degree + 2)
    values, derivatives = _bubbles(x, degree - 1, 1)
    one = np.ones_like(x)
    return Shapes(x, weights, np.vstack([1 - x, values, x]), np.vstack([-one, derivatives, one]))


@lru_cache(maxsize=64)
def on_axis(degree: int, power: float, density_power: float) -> Shapes:
    """Return the functions of the element on the axis: x^power times polynomials.

    The quadrature is exact for x^density_power times a polynomial. No function is tied to x = 0,
    since the power already imposes the boundary condition.
    """
    x, weights = _gauss_jacobi(degree + 2, density_power)
    values, derivatives = _bubbles(x, degree, power)
    return Shapes(
        x,
        weights / x**density_power,
        np.vstack([values, x**power]),
        np.vstack([derivatives, power * x ** (power - 1)]),
    )


def _gauss_jacobi(count: int, power: float) -> tuple[Array, Array]:
    """Return the `count` nodes and the weights of Gauss's rule for ∫₀¹ x^power f(x) dx.

    SciPy's weights lose up to five digits as the power nears -1. So each is taken as 1/Σ pₖ(x)²,
    with the orthonormal polynomials  bₖ₊₁ pₖ₊₁ = (x - aₖ) pₖ - bₖ pₖ₋₁.
    """
    k = np.arange(1, count)
    s = 2 * k + power
    a = np.append((power + 1) / (power + 2), 0.5 + power**2 / (2 * s * (s + 2)))
    b = np.append(0, k * (k + power) / (s * np.sqrt((2 * k - 1 + power) * (s + 1))))
    # The nodes are the eigenvalues of the recurrence (Golub and Welsch).
    x = np.linalg.eigvalsh(np.diag(a) + np.diag(b[1:], -1))
    p = [np.zeros(count), np.full(count, np.sqrt(power + 1))]
    for i in range(count - 1):
        p.append(((x - a[i]) * p[-1] - b[i] * p[-2]) / b[i + 1])
    return x, 1 / np.square(p).sum(axis=0)


def _bubbles(x: Array, count: int, power: float) -> tuple[Array, Array]:
    """Return `count` orthogonal functions that vanish at x = 1, and their derivatives.

    They are x^power (1 - x) times Jacobi polynomials. Both results are as [function, node].
    """
    from scipy.special import eval_jacobi

    k = np.arange(count)[:, None]
    factor = x**power * (1 - x)
    values = factor * eval_jacobi(k, 2, 2 * power, 2 * x - 1)
    # The derivative of a Jacobi polynomial is one of lower degree, or zero for the constant.
    lowered = np.where(k > 0, eval_jacobi(np.maximum(k - 1, 0), 3, 2 * power + 1, 2 * x - 1), 0.0)
    return values, values * (power / x - 1 / (1 - x)) + factor * (k + 2 * power + 3) * lowered
