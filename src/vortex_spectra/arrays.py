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
    """Return the nodes and weights of a composite Gauss-Legendre rule.

    A panel is the interval between two consecutive `edges`. Both arrays have the shape (panels,
    order).
    """
    nodes, weights = gauss_legendre(order)
    widths = (edges[1:] - edges[:-1])[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


def subdivide(edges: Array, parts: int | Array) -> Array:
    """Refine a mesh by cutting each interval into equal parts, and return the new edges.

    `parts` is one count for all intervals, or an array with a count for each.
    """
    if isinstance(parts, int):
        old_indices = np.arange(len(edges)) * parts
    else:
        old_indices = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(old_indices[-1] + 1), old_indices, edges)


def running_integral(values: Array, x: Array) -> Array:
    """Return the cumulative integral of `values` over x, by the trapezoidal rule, starting at 0."""
    integral = np.zeros(len(x))
    np.cumsum((values[1:] + values[:-1]) * (x[1:] - x[:-1]) / 2, out=integral[1:])
    return integral


def deep_dips(heights: Array) -> Array:
    """Find the minima of a sampled non-negative function near which a zero may lie unresolved.

    A sample counts if it is a local minimum along the last axis, and less than half as high as one
    of its neighbours. The result is a mask for `heights[..., 1:-1]`.
    """
    before, here, after = heights[..., :-2], heights[..., 1:-1], heights[..., 2:]
    return (here <= np.minimum(before, after)) & (2 * here < np.maximum(before, after))


def determinant(matrices: Array) -> Array:
    """Return the determinants of a stack of 1×1 or 2×2 matrices, of shape (..., n, n)."""
    if matrices.shape[-1] == 1:
        return matrices[..., 0, 0]
    return matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]


def adjugate(matrices: Array) -> Array:
    """Return the adjugate, inverse times determinant, of each of a stack of 1×1 or 2×2 matrices."""
    if matrices.shape[-1] == 1:
        return np.ones_like(matrices)
    return np.asarray(matrices[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]])
