"""Integrals over states, by Gauss's rule in t = ln r.

A state is known at evenly spaced nodes, in blocks of eight steps that end on every breakpoint. The
polynomial through a block gives it anywhere inside, so a quadrature may have edges of its own.

`States` are the radial wave functions of some levels, whose `spinors` are stored as [level,
component, node].
"""

from math import comb
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, gauss_panels
from vortex_spectra.solvers.states import FINE_PARTS, States

#: The Gauss nodes in a block. Their error is far below that of the states themselves.
ORDER = 6
#: The weights of the barycentric formula for evenly spaced nodes.
BARYCENTRIC = np.array([(-1.0) ** k * comb(FINE_PARTS, k) for k in range(FINE_PARTS + 1)])
#: An integrand in t converges on the axis if it falls at least as exp(this × t).
LEAST_DECAY = 1e-4
#: Or if it is this small there, relative to its largest value.
NEGLIGIBLE = 1e-13


def block_edges(states: States) -> Array:
    """Return the values of ln r that bound the blocks of the states' mesh."""
    return states.t[::FINE_PARTS]


def interpolate(states: States, t: Array, level: Array | None = None) -> Array:
    """Return the states' spinors at the points t = ln r, as [level, component, t].

    If `level` gives the index of one level for each point, the result is as [component, t].
    """
    nodes, weights = _lagrange_weights(states, t[:, None])
    if level is not None:
        return np.einsum("nkc,nk->cn", states.spinors[level[:, None], :, nodes], weights[..., 0])
    return _apply_weights(states, nodes, weights)


def _lagrange_weights(states: States, t: Array) -> tuple[Array, Array]:
    """Return the nodes and the weights that interpolate the states at groups of points.

    Args:
        states: The states, for their mesh.
        t: The points as [group, point]. Those of one group lie in one block.

    Returns:
        The indices of the block's nodes as [group, node], and weights as [group, node, point].
    """
    edges, offsets = block_edges(states), np.arange(FINE_PARTS + 1)
    block = np.clip(np.searchsorted(edges, t.mean(axis=1)) - 1, 0, len(edges) - 2)[:, None]
    x = FINE_PARTS * (t - edges[block]) / np.maximum(edges[block + 1] - edges[block], 1e-300)
    # The tiny offset lets a point lie exactly on a node, which then gets all the weight.
    weights = BARYCENTRIC[:, None] / (x[:, None] - offsets[:, None] + 1e-100)
    return FINE_PARTS * block + offsets, weights / weights.sum(axis=1, keepdims=True)


def _apply_weights(states: States, nodes: Array, weights: Array) -> Array:
    """Return the spinors as [level, component, point], by one matrix product for each group."""
    levels, components, _ = states.spinors.shape
    rows = states.spinors.reshape(levels * components, -1)
    result = np.empty((len(rows), len(weights), weights.shape[-1]))
    np.matmul(rows[:, nodes].swapaxes(0, 1), weights, out=result.swapaxes(0, 1))
    return result.reshape(levels, components, -1)


class Quadrature(NamedTuple):
    """Nodes and weights for ∫ dr. Call it to integrate values at its nodes.

    The first two nodes have no weight. They show with which power of r an integrand starts.
    """

    #: ln r, r and the weight of each node.
    t: Array
    r: Array
    dr: Array
    #: Whether an integral also covers the part from r = 0 to the first edge.
    from_axis: bool

    @classmethod
    def between(cls, edges: Array, radii: Array, from_axis: bool) -> "Quadrature":
        """Return a quadrature with a panel between each two edges.

        Args:
            edges: The edges, in ln r.
            radii: Further edges, in r. Those outside the `edges` are ignored.
            from_axis: Whether an integral also covers the stretch from r = 0 to the first edge.
        """
        more = np.log(radii)
        edges = np.union1d(edges, more[(more > edges[0]) & (more < edges[-1])])
        t, dt = (x.ravel() for x in gauss_panels(edges, ORDER))
        # The two extra nodes lie on the first edge, and half a unit of t further out.
        t = np.append(edges[0] + np.array([0, min(0.5, (edges[-1] - edges[0]) / 2)]), t)
        r = np.exp(t)
        return cls(t, r, r * np.append([0, 0], dt), from_axis)

    def spinors_of(self, states: States) -> Array:
        """Return the states at the nodes, as [level, component, node].

        Every edge of the states' blocks within the quadrature must be one of its own edges.
        """
        panels = _lagrange_weights(states, self.t[2:].reshape(-1, ORDER))
        parts = interpolate(states, self.t[:2]), _apply_weights(states, *panels)
        return np.concatenate(parts, axis=-1)

    def __call__(self, values: Array, typical: Array | float = 0.0) -> Array:
        """Integrate along the last axis. The result is NaN if that diverges on the axis.

        Inside the first edge the integrand goes on as the power of r that it has there. One that
        may be mere rounding everywhere needs the `typical` size of its terms.
        """
        total = values @ self.dr
        if not self.from_axis:
            return total
        per_t = values * self.r
        with np.errstate(all="ignore"):
            rate = np.log(per_t[..., 1] / per_t[..., 0]) / (self.t[1] - self.t[0])
            head = np.where(rate > LEAST_DECAY, per_t[..., 0] / rate, np.nan)
        size = (np.abs(per_t) + typical * self.r)[..., 2:].max(axis=-1)
        # Where it changes sign it is rounding, or the difference of terms that both converge.
        is_negligible = (np.abs(per_t[..., 0]) <= NEGLIGIBLE * size) | np.isnan(rate)
        return total + np.where(is_negligible, 0, head)
