"""The array type, and small operations on arrays that several modules need."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@cache
def gauss_legendre(order: int) -> tuple[Array, Array]:
    """Return the nodes and weights of the Gauss-Legendre rule on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_panels(edges: Array, order: int) -> tuple[Array, Array]:
    """Return the nodes and weights of Gauss's rule between each pair of edges, as [panel, node]."""
    nodes, weights = gauss_legendre(order)
    widths = (edges[1:] - edges[:-1])[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


def subdivide(edges: Array, parts: int | Array) -> Array:
    """Cut each interval between the edges into equal parts: one count for all, or one each."""
    if isinstance(parts, int):
        old_indices = np.arange(len(edges)) * parts
    else:
        old_indices = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(old_indices[-1] + 1), old_indices, edges)


def running_integral(values: Array, x: Array) -> Array:
    """Return the integral from the first x to each, by the trapezoidal rule."""
    integral = np.zeros(len(x))
    np.cumsum((values[1:] + values[:-1]) * (x[1:] - x[:-1]) / 2, out=integral[1:])
    return integral


def deep_dips(heights: Array) -> Array:
    """Find the minima of non-negative samples beside which the function may reach zero.

    These are the minima, along the last axis, at less than half of a neighbour's height. The mask
    that is returned leaves out the first and the last sample.
    """
    before, here, after = heights[..., :-2], heights[..., 1:-1], heights[..., 2:]
    return (here <= np.minimum(before, after)) & (2 * here < np.maximum(before, after))


def determinant(matrices: Array) -> Array:
    """Return the determinants of 1×1 or 2×2 matrices that stand on the last two axes."""
    if matrices.shape[-1] == 1:
        return matrices[..., 0, 0]
    return matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]


def adjugate(matrices: Array) -> Array:
    """Return the inverses of 1×1 or 2×2 matrices times their determinants."""
    if matrices.shape[-1] == 1:
        return np.ones_like(matrices)
    return np.asarray(matrices[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]])
