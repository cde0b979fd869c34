"""Gauss collocation of linear equations, one panel at a time.

Each function returns the matrices that carry a solution across panels of signed width h. The
coefficients hold their values at each panel's Gauss nodes, as [..., panel, node].
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from vortex_spectra.arrays import Array, gauss_legendre

#: Nodes in a panel. At the panel's end the method has twice this order.
ORDER = 8


def second_order_matrices(P: Array, Q: Array, h: Array) -> Array:
    """Carry (y, y') for y'' + P y' + Q y = 0. Q is a matrix, on two more axes in front.

    The unknowns are y'' at the nodes, of which y' and y are integrals.
    """
    nodes, weights = gauss_legendre(ORDER)
    once, twice = _integrals()
    size, batch, h = len(Q), P.shape[:-1], h[:, None]
    P, Q = h * P, h**2 * Q
    system = np.empty((*batch, size, ORDER, size, ORDER))
    sources = np.empty((*batch, size, ORDER, 2, size))
    for i, k in np.ndindex(size, size):
        system[..., i, :, k, :] = Q[i, k, ..., None] * twice
        sources[..., i, :, 0, k], sources[..., i, :, 1, k] = Q[i, k], Q[i, k] * nodes
        if i == k:
            system[..., i, :, i, :] += P[..., None] * once + np.eye(ORDER)
            sources[..., i, :, 1, i] += P
    curvature = _solve(system, sources, batch, size)
    # Axes: y or y', its channel, and the starting value that it answers.
    change = (np.array([weights * (1 - nodes), weights]) @ curvature).swapaxes(-2, -3)
    matrices = _free_flight(size) - change.reshape(*batch, 2 * size, 2 * size)
    matrices[..., :size, size:] *= h[:, None]
    matrices[..., size:, :size] /= h[:, None]
    return np.asarray(matrices)


def first_order_matrices(A: Array, h: Array) -> Array:
    """Carry y for y' = A y. A is a matrix, on two more axes in front.

    The unknowns are y' at the nodes.
    """
    size, batch = len(A), A.shape[2:-1]
    sources = np.moveaxis(h[:, None] * A, (0, 1), (-3, -1))
    system = _identity(size) - sources[..., None] * _integrals()[0][:, None]
    slopes = _solve(system, sources, batch, size)
    return np.asarray(np.eye(size) + gauss_legendre(ORDER)[1] @ slopes)


def _solve(system: Array, sources: Array, batch: tuple[int, ...], size: int) -> Array:
    """Return the unknowns as [..., component, node, source]."""
    rows = (*batch, size * ORDER, -1)
    solved = np.linalg.solve(system.reshape(rows), sources.reshape(rows))
    return solved.reshape(*batch, size, ORDER, -1)


@cache
def _identity(size: int) -> Array:
    return np.eye(size * ORDER).reshape(size, ORDER, size, ORDER)


@cache
def _free_flight(size: int) -> Array:
    """Return the matrix of y'' = 0 on a panel of unit width."""
    return np.kron([[1.0, 1.0], [0.0, 1.0]], np.eye(size))


@cache
def _integrals() -> tuple[Array, Array]:
    """Return the matrices of the single and the double integral from 0 to each node."""
    x = 2 * gauss_legendre(ORDER)[0] - 1
    series = np.linalg.inv(legendre.legvander(x, ORDER - 1))
    once, twice = (
        legendre.legval(x, legendre.legint(series, times, lbnd=-1, scl=0.5)).T for times in (1, 2)
    )
    return once, twice
