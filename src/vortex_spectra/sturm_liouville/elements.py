"""The second method: spectral elements on the weak form, counted by Sylvester's law of inertia.

With u = y exp(½∫P dx), the equation y'' + P y' + Q y = 0 makes this quadratic form stationary:

    ∫ (u' - P u/2)² - Q u² dx.

It holds P and Q as they were typed, with no derivative of P, and a jump of either needs no care.
The number of its negative eigenvalues is the number of levels that E has passed, and so equals the
number of negative pivots in Gauss's elimination of its matrix.

The elimination runs element by element towards the matching point. An element's basis is 1, 1 - δ
and polynomial bubbles, with δ from 0 to 1. It is short enough for the bubbles to give positive
pivots. Without them a 2×2 matrix m is left. If the elements before it have left g u² at its start,
the next pivot is m₁₁ + g, and the next g is

    (det m + g (m₀₀ + m₁₁ - 2 m₀₁)) / (m₁₁ + g).

That is a linear map of the denominator and the numerator of g, and the denominator changes its sign
at each negative pivot. g approximates y'/y. This basis loses no digits on a very short element.

E is the eigenvalue or energy, h the length of an element, and I = Q - P²/4 - P'/2 the square of
the local wavenumber.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Legendre

from vortex_spectra.arrays import Array, gauss_legendre
from vortex_spectra.sturm_liouville.domain import Domain
from vortex_spectra.sturm_liouville.mesh import (
    NODES,
    Mesh,
    adapt,
    is_needed,
    legendre_series,
    nodes_of,
    state_scale,
)
from vortex_spectra.sturm_liouville.mismatch import Steps

#: The degree of the polynomials on an element.
DEGREE = 10
#: The most radians, or decay lengths, in an element. Below π the bubbles' pivots are positive.
RADIANS = 2.6
#: The largest Legendre coefficient of h²Q or hP that an element's degree cannot follow. A level's
#: error is of the order of its square.
REMAINDER = 1e-6
#: The same for the last coefficients that the quadrature sees. On a cusp they enter linearly.
LAST_TERMS = 2e-11


@cache
def _integrands() -> tuple[Array, Array]:
    """Return the matrix of ∫φ'φ', and the weights of hP and h²(P²/4 - Q) at each node in it.

    The shapes are [basis, basis] and [2·node, basis·basis].
    """
    nodes, weights = gauss_legendre(NODES)
    slopes = [np.sqrt(2 * k + 1) * Legendre.basis(k, domain=[0, 1]) for k in range(1, DEGREE)]
    values = np.array([1 + 0 * nodes, 1 - nodes, *(x.integ(lbnd=0)(nodes) for x in slopes)])
    derivatives = np.array([0 * nodes, -1 + 0 * nodes, *(x(nodes) for x in slopes)])
    mixed = np.einsum("in,jn,n->nij", values, derivatives, weights)
    mass = np.einsum("in,jn,n->nij", values, values, weights)
    stiffness = np.diag([0.0, *[1.0] * DEGREE])
    return stiffness, np.concatenate([-(mixed + mixed.mT) / 2, mass]).reshape(2 * NODES, -1)


class ElementSteps(Steps):
    """Spectral elements on one mesh, whose maps act on (y, y') and which must resolve each wave.

    At most `BAND` levels share a mesh, and `BLOCK` elements times energies are computed at once.
    """

    BAND = 40
    BLOCK = 2**11
    CARRIES_Y = True
    RESOLVES_WAVES = True

    @classmethod
    def first_mesh(cls, domain: Domain) -> Mesh:
        """Cut the elements until each is shorter than a wave, and its polynomials fit P and Q."""

        def parts_needed(start: Array, length: Array) -> Array:
            x, h = nodes_of(start, length)[..., None], length[:, None]
            P, Q = domain.equation.coefficients(x, domain.energies)
            drift, potential = h * P, h**2 * (P**2 / 4 - Q)
            noise = h**2 * domain.equation.invariant_and_noise(x, domain.energies)[1].mean(axis=0)
            # h²|P'| between neighbouring nodes.
            bend = np.abs(np.diff(drift, axis=0)) / np.diff(gauss_legendre(NODES)[0])[:, None, None]
            # h²|I| is at most the potential plus half of the bend.
            radians = np.sqrt(np.abs(potential).max(axis=0) + bend.max(axis=0) / 2)
            sizes = np.abs(legendre_series(drift)) + np.abs(legendre_series(potential))
            # What rounding alone puts into the series must not drive the cuts.
            sizes = np.maximum(sizes - 4 * noise - 1e-15 * np.abs(drift).max(axis=0), 0)
            amplification = state_scale(domain, start, length)[:, None] / h
            needs = [
                radians / RADIANS,
                (sizes[DEGREE - 1 :].max(axis=0) / REMAINDER) ** (1 / DEGREE),
                (sizes[-2:].max(axis=0) * amplification / LAST_TERMS) ** (1 / NODES),
            ]
            return np.where(is_needed(domain, start, length), np.max(needs, axis=0), 0).max(axis=1)

        return adapt(domain, parts_needed)

    def matrices(self, energies: Array, steps: slice) -> tuple[Array, Array]:
        """Eliminate the bubbles of a slice of the elements, and return the linear maps of g.

        The second result counts the nodes inside each element: none, as it is so short.
        """
        h = self.length[steps, None]
        P, Q = self.equation.coefficients(self.nodes[:, steps, None], energies)
        # `noise` is zero, except in a `biased` copy, which moves I by its uncertainty.
        potential = h**2 * (P**2 / 4 - Q - self.noise[steps, None])
        stiffness, weights = _integrands()
        form = np.tensordot(np.concatenate([h * P, potential]), weights, (0, 0))
        form = form.reshape(*P.shape[1:], *stiffness.shape) + stiffness
        coupling = form[..., 2:, :2]
        m = form[..., :2, :2] - coupling.mT @ np.linalg.solve(form[..., 2:, 2:], coupling)
        m00, m01, m11 = m[..., 0, 0], m[..., 0, 1], m[..., 1, 1]
        last = m00 + m11 - 2 * m01
        entries = [[m11, np.abs(h) + 0 * m11], [(m00 * m11 - m01**2) / np.abs(h), last]]
        # Any positive factor is allowed. This one keeps a long product in range.
        size = np.abs(m11 - m01) + np.abs(m11 + last) / 2
        return (entries / size).transpose(2, 0, 1, 3), np.zeros(size.shape, np.int32)
