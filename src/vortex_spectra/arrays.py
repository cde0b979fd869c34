"""The array type, and the Gauss-Legendre rule that several modules integrate with."""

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


def subdivide(edges: Array, parts: int) -> Array:
    """Cut each interval between the edges into equal parts."""
    inner = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(parts) / parts)
    return np.append(inner, edges[-1])
