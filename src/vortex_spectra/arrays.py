"""The array type, and small operations on arrays that several modules need."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@cache
def gauss_legendre(order: int) -> tuple[Array, Array]:
    """Return the nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_panels(edges: Array, order: int) -> tuple[Array, Array]:
    """Return nodes and weights of the composite rule, with one row for each panel."""
    nodes, weights = gauss_legendre(order)
    widths = np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


def subdivide(edges: Array, parts: int | Array) -> Array:
    """Cut each interval between the edges into equal parts: as many for all, or for each."""
    marks = np.append(0, np.cumsum(np.broadcast_to(parts, len(edges) - 1)))
    return np.interp(np.arange(marks[-1] + 1), marks, edges)


def determinant(matrices: Array) -> Array:
    """Return the determinants of 1×1 or 2×2 matrices that stand on the last two axes."""
    if matrices.shape[-1] == 1:
        return matrices[..., 0, 0]
    return matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]
