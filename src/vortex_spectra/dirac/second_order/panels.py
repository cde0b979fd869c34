"""Gauss collocation for y'' + P y' + Q y = 0, one panel at a time."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from vortex_spectra.arrays import Array, gauss_legendre

#: Nodes in a panel. At the panel's end the method has twice this order.
ORDER = 8


def transfer_matrices(P: Array, Q: Array, h: Array) -> Array:
    """Return the matrices that carry (y, y') across panels of signed width h.

    P and Q hold the values at each panel's Gauss nodes on their last axis. The
    unknowns are y'' at those nodes, of which y' and y are integrals.
    """
    nodes, weights = gauss_legendre(ORDER)
    once, twice = _integrals()
    h = h[:, None]
    P, Q = h * P, h**2 * Q
    system = np.eye(ORDER) + P[..., None] * once + Q[..., None] * twice
    curvature = np.linalg.solve(system, np.stack([-Q, -P - Q * nodes], axis=-1))
    matrices = np.array([weights * (1 - nodes), weights]) @ curvature + np.array([[1, 1], [0, 1]])
    matrices[..., 0, 1] *= h[:, 0]
    matrices[..., 1, 0] /= h[:, 0]
    return np.asarray(matrices)


@cache
def _integrals() -> tuple[Array, Array]:
    """Return the matrices of the single and the double integral from 0 to each node."""
    x = 2 * gauss_legendre(ORDER)[0] - 1
    series = np.linalg.inv(legendre.legvander(x, ORDER - 1))
    once, twice = (
        legendre.legval(x, legendre.legint(series, times, lbnd=-1, scl=0.5)).T for times in (1, 2)
    )
    return once, twice
