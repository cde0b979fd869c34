"""The functions of one finite element, on 0 < x < 1, at its quadrature nodes."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, gauss_legendre


class Shapes(NamedTuple):
    x: Array
    weights: Array
    #: As [function, node]. The first is 1 at x = 0, and the last at x = 1; the rest vanish there.
    values: Array
    slopes: Array


@lru_cache(maxsize=64)
def interior(degree: int) -> Shapes:
    x, weights = gauss_legendre(degree + 2)
    values, slopes = _bubbles(x, degree - 1, 1)
    one = np.ones_like(x)
    return Shapes(x, weights, np.vstack([1 - x, values, x]), np.vstack([-one, slopes, one]))


@lru_cache(maxsize=64)
def on_axis(degree: int, power: float, density_power: float) -> Shapes:
    """Return x^power times polynomials, with a rule for x^density_power times polynomials.

    No function is tied to x = 0 here.
    """
    from scipy.special import roots_sh_jacobi

    x, weights = roots_sh_jacobi(degree + 2, density_power + 1, density_power + 1)
    values, slopes = _bubbles(x, degree, power)
    return Shapes(
        x,
        weights / x**density_power,
        np.vstack([values, x**power]),
        np.vstack([slopes, power * x ** (power - 1)]),
    )


def _bubbles(x: Array, count: int, power: float) -> tuple[Array, Array]:
    """Return x^power (1 - x) times the Jacobi polynomials that make these orthogonal."""
    from scipy.special import eval_jacobi

    k = np.arange(count)[:, None]
    factor = x**power * (1 - x)
    values = factor * eval_jacobi(k, 2, 2 * power, 2 * x - 1)
    lowered = eval_jacobi(np.maximum(k - 1, 0), 3, 2 * power + 1, 2 * x - 1) * (k > 0)
    return values, values * (power / x - 1 / (1 - x)) + factor * (k + 2 * power + 3) * lowered
