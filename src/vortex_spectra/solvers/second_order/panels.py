"""Gauss collocation of linear differential equations, one panel at a time.

On each panel the solution is a polynomial that satisfies the equation at ORDER Gauss nodes. This
is the implicit Runge-Kutta method of Gauss and Legendre, which stays stable in a barrier. As the
equation is linear, a panel is one small linear system, and its result is a transfer matrix.

The coefficients are given at each panel's Gauss nodes, as [..., panel, node]. The widths h are as
[panel], and are negative where the integration runs inwards.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from vortex_spectra.arrays import Array, gauss_legendre

#: Nodes in a panel. At the panel's end the method has twice this order.
ORDER = 8


def second_order_matrices(P: Array, Q: Array, h: Array) -> Array:
    """Return the transfer matrices of (y, y') for y'' + Py' + Qy = 0, as [..., panel, row, column].

    Q is a matrix in the channels, with its row and its column as two more axes in front. The
    unknowns are y'' at the nodes, of which y' and y are the integrals.
    """
    size, batch, h = len(Q), P.shape[:-1], h[:, None]
    # The factors of the equation on a panel of unit width: 1, h P, and each entry of h² Q.
    terms = np.ones((*batch, size * size + 2, ORDER))
    terms[..., 1, :] = h * P
    for i, entry in enumerate(Q.reshape(-1, *P.shape), start=2):
        terms[..., i, :] = h * h * entry
    terms = terms.reshape(-1, terms.shape[-2] * ORDER)
    to_system, to_sources, to_change, free_flight = _assembly(size)
    rows = (len(terms), size * ORDER, -1)
    curvature = np.linalg.solve(
        (terms @ to_system).reshape(rows), (terms @ to_sources).reshape(rows)
    )
    matrices = free_flight - curvature.reshape(len(terms), -1) @ to_change
    matrices = matrices.reshape(*batch, 2 * size, 2 * size)
    matrices[..., :size, size:] *= h[:, None]
    matrices[..., size:, :size] /= h[:, None]
    return np.asarray(matrices)


@cache
def _assembly(size: int) -> tuple[Array, Array, Array, Array]:
    """Return the constant linear maps of one panel of unit width, in `size` channels.

    With them, each stage of `second_order_matrices` is one matrix product for all panels.

    Returns:
        The map from the terms 1, P and Q at the nodes to the matrix of the collocation system.
        The map from the same terms to its right sides, one for each starting y and y'.
        The map from y'' at the nodes to the change of (y, y') across the panel.
        The transfer matrix of y'' = 0, flattened.
    """
    (nodes, weights), (once, twice) = gauss_legendre(ORDER), _integrals()
    unit, node = np.eye(size), np.eye(ORDER)
    # For each term: where it stands among the channels, and what it multiplies.
    places = np.array([unit, unit, *np.eye(size * size).reshape(-1, size, size)])
    operators = np.array([node, once, *[twice] * size**2])
    # For each term: what a unit starting y, and a unit starting y', contribute at the nodes.
    zero, one = np.zeros(ORDER), np.ones(ORDER)
    starts = np.array([[zero, zero], [zero, one], *[[one, nodes]] * size**2])
    # The indices: t is a term, and n the node at which it is given. a and b are nodes, and i, j and
    # k are channels. s picks y or y' at the start, and d at the end. In `change`, s and t are both
    # the column of the transfer matrix.
    system = np.einsum("tik,na,tab->tniakb", places, node, operators)
    sources = np.einsum("tik,na,tsa->tniask", places, node, starts)
    change = np.einsum("ij,da,st->iasdjt", unit, [weights * (1 - nodes), weights], np.eye(2 * size))
    count = len(places) * ORDER
    free_flight = np.kron([[1.0, 1.0], [0.0, 1.0]], unit).ravel()
    return (
        system.reshape(count, -1),
        sources.reshape(count, -1),
        change.reshape(-1, 4 * size**2),
        free_flight,
    )


def first_order_matrices(A: Array, h: Array) -> Array:
    """Return the transfer matrices of y for y' = A y, as [..., panel, row, column].

    A has its row and its column as two more axes in front. The unknowns are y' at the nodes.
    """
    size, batch = len(A), A.shape[2:-1]
    unknowns = size * ORDER
    sources = np.moveaxis(h[:, None] * A, (0, 1), (-3, -1)).reshape(-1, unknowns, size)
    # The system is 1 - h A ⊗ (the integration matrix). Built in place, it takes half of the time.
    system = np.repeat(sources, ORDER, axis=-1)
    system *= np.tile(-_integrals()[0], (size, size))
    system[:, range(unknowns), range(unknowns)] += 1
    derivatives = np.linalg.solve(system, sources)
    return np.eye(size) + gauss_legendre(ORDER)[1] @ derivatives.reshape(*batch, size, ORDER, size)


@cache
def _integrals() -> tuple[Array, Array]:
    """Return the matrices of the single and the double integral from 0 to each node."""
    x = 2 * gauss_legendre(ORDER)[0] - 1
    series = np.linalg.inv(legendre.legvander(x, ORDER - 1))
    once, twice = (
        legendre.legval(x, legendre.legint(series, times, lbnd=-1, scl=0.5)).T for times in (1, 2)
    )
    return once, twice
