"""The quadratic form Q(E) of `elements.py` as a matrix, in a basis of finite elements.

    Q(E) = ∫[(U' + BU)²/ε₊ - ε₋ U²] dr + Σ |tan θ| U²

This is the eigenproblem of Eq. (28) with the component V eliminated. ε± = (E - vector)/N ± m and B
are the coefficients of `solvers/system.py`. The sum is over the walls, on which V = U tan θ. Q has
one negative eigenvalue for each level below E.

Each element has its own polynomials, and shares with a neighbour only the function at their common
edge. So Q is a banded matrix, made of one block for each element. The work of counting its negative
eigenvalues, or of solving with it, grows only in proportion to the number of elements.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.ends import End
from vortex_spectra.solvers.galerkin import shapes
from vortex_spectra.solvers.system import RadialSystem

#: The most entries of blocks that are held in memory at once.
BATCH = 2**21


class Form:
    """The basis functions at the quadrature nodes, from which Q(E) follows for any energy.

    Q = C diag[1/(E - lower)] Cᵀ - U diag[E - upper] Uᵀ + diag[walls], for each element.

    Args:
        system: The radial system.
        edges: The radii that bound the elements.
        degree: The degree of the polynomials.

    Attributes:
        U: The functions times √(dr/N), as [element, function, point]. A point is one channel at one
            quadrature node.
        C: (∂ + B) of the functions times √(N dr), in the same shape.
        upper, lower: vector ± N m, as [element, point]. So N ε₊ = E - lower and N ε₋ = E - upper.
        r, dr: The nodes and the weights of the quadrature, for all elements in a row.
        massless: Whether m = 0 and the vector potential is constant. The levels are then ± the
            singular values of C.
    """

    def __init__(self, system: RadialSystem, edges: Array, degree: int) -> None:
        self.channels = channels = system.channels
        r, dr, values, derivatives = _basis(system, edges, degree)
        count, self.r, self.dr = len(r), r.ravel(), dr.ravel()
        B, m, vector, N = (x.reshape(*x.shape[:-1], *r.shape) for x in system.coefficients(self.r))
        images = derivatives + np.einsum("iker,efkr->efir", B, values)
        self.U, self.C = (
            (x * np.sqrt(weight)[:, None, None]).reshape(count, x.shape[1], -1)
            for x, weight in ((values, dr / N), (images, dr * N))
        )
        self.upper, self.lower = (np.tile(vector + sign * N * m, channels) for sign in (1, -1))
        #: The index in the whole basis of each function, as [element, function].
        self.index = channels * degree * np.arange(count)[:, None] + np.arange(self.U.shape[1])
        self.size = int(self.index[-1, -1]) + 1
        #: |tan θ| for the functions on a wall, and which functions are not held at zero.
        self.walls, self.free = np.zeros(self.size), np.ones(self.size, bool)
        ends = _stiffness(system.inner) if edges[0] else 0.0, _stiffness(system.outer)
        for element, part, stiffness in zip(
            (0, -1), (slice(channels), slice(-channels, None)), ends, strict=True
        ):
            self.walls[part] = stiffness if np.isfinite(stiffness) else 0
            if np.isinf(stiffness):
                self.U[element, part] = self.C[element, part] = self.free[part] = 0
        self.massless = not (np.ptp([self.upper, self.lower]) or self.walls.any())

    def at_nodes(self, functions: Array, vectors: Array) -> Array:
        """Return the values of states with the given coefficients, as [state, point].

        `functions` is `U` or `C`, and `vectors` is as [state, function].
        """
        values = vectors[:, self.index].swapaxes(0, 1) @ functions
        return np.asarray(values.swapaxes(0, 1).reshape(len(vectors), self.upper.size))

    def gram(self, functions: Array, vector: Array) -> Array:
        """Return F Fᵀ times a vector of coefficients, where F is `U` or `C`.

        Fᵀ is applied first. For a zero mode its result is tiny, and forming F Fᵀ would round that
        away.
        """
        local = functions @ (vector[self.index][:, None] @ functions).mT
        return np.bincount(self.index.ravel(), local.ravel())

    @cached_property
    def overlaps(self) -> Array:
        """The paper's W_U of Eq. (47), as [element, row, column]."""
        return np.asarray(self.U @ self.U.mT)

    @cached_property
    def _at_rest(self) -> Array:
        """The terms of Q that hold no E, as [element, row, column]."""
        blocks = self.U * self.upper[:, None] @ self.U.mT
        # A function that is held at zero gets a 1 on the diagonal, and so no negative direction.
        diagonal = np.where(self.free, self.walls, 1.0)
        on_diagonal = np.arange(self.index.shape[1])
        blocks[:, on_diagonal, on_diagonal] += diagonal[self.index]
        return np.asarray(blocks)

    def blocks(self, energies: Array) -> Array:
        """Return Q as [E, element, row, column]."""
        E = energies[:, None, None, None]
        kinetic = self.C / (E - self.lower[:, None]) @ self.C.mT
        return np.asarray(kinetic + self._at_rest - E * self.overlaps)

    def count(self, energies: Array) -> Array:
        """Return the number of levels below each energy: that of the negative eigenvalues of Q."""
        batches = np.array_split(energies, 1 + len(energies) * self.overlaps.size // BATCH)
        return np.concatenate([self._count(batch) for batch in batches if batch.size])

    def _count(self, energies: Array) -> Array:
        """Count the negative eigenvalues of Q, without finding them.

        By Sylvester's law of inertia, Gaussian elimination keeps their number. So we eliminate the
        functions inside each element, and then those on the edges from the axis outwards, and count
        the negative eigenvalues of the small pivots.
        """
        Q, size = self.blocks(energies), self.channels
        # The first and the last functions of an element are those on its two edges.
        rim = np.r_[:size, -size:0]
        inside, coupling = Q[..., size:-size, size:-size], Q[..., size:-size, rim]
        rest = Q[..., rim[:, None], rim] - coupling.mT @ np.linalg.solve(inside, coupling)
        pivots = np.zeros((rest.shape[1] + 1, len(energies), size, size))
        pivots[:-1] += rest[..., :size, :size].swapaxes(0, 1)
        pivots[1:] += rest[..., size:, size:].swapaxes(0, 1)
        for i, link in enumerate(rest[..., :size, size:].swapaxes(0, 1)):
            pivots[i + 1] -= link.mT @ np.linalg.solve(pivots[i], link)
        negative = (np.linalg.eigvalsh(x) < 0 for x in (inside, pivots.swapaxes(0, 1)))
        return np.asarray(sum(x.sum(axis=(1, 2)) for x in negative))

    def solver(self, blocks: Array) -> Callable[[Array], Array]:
        """Factorise the matrix of these blocks, and return the function that solves with it."""
        from scipy.linalg import lapack

        width = self.index.shape[1] - 1
        # LAPACK stores `width` diagonals to each side, and as many again for the pivoting.
        band = np.bincount(self._in_band, blocks.ravel(), self.size * (3 * width + 1))
        factors, pivots, _ = lapack.dgbtrf(
            band.reshape(self.size, -1).T, width, width, overwrite_ab=True
        )
        return lambda vector: lapack.dgbtrs(factors, width, width, vector, pivots)[0]

    @cached_property
    def _in_band(self) -> Array:
        """Where each entry of a block stands in LAPACK's band storage."""
        width = self.index.shape[1] - 1
        return (self.index[:, :, None] + 3 * width * self.index[:, None] + 2 * width).ravel()


def _basis(system: RadialSystem, edges: Array, degree: int) -> tuple[Array, ...]:
    """Evaluate the basis functions of U at the quadrature nodes of every element.

    Returns:
        The nodes and their weights, each as [element, node]. Then the functions and their
        derivatives in r, each as [element, function, channel, node].
    """
    axis, widths, channels = system.axis, np.diff(edges)[:, None], system.channels
    rule = shapes.interior(degree)
    x, weights = (np.tile(part, (len(widths), 1)) for part in (rule.x, rule.weights))
    # Axes: value or derivative, element, polynomial, its channel, the component's channel, node.
    functions = np.zeros((2, len(widths), degree + 1, channels, channels, degree + 2))
    for i in range(channels):
        functions[..., i, i, :] = np.array([rule.values, rule.derivatives])[:, None]
        if edges[0] == 0:
            # U is one power smaller where V leads, and at most that where the other channel does.
            power = float(axis.powers[i])
            if not (axis.has_coulomb_term or axis.upper_leads[i]):
                power += 1
            # A Coulomb term divides the integrand by r.
            density_power = 2 * axis.power - 1 if axis.has_coulomb_term else 2 * axis.power
            first = shapes.on_axis(degree, min(power, axis.power + 1), density_power)
            x[0], weights[0] = first.x, first.weights
            functions[:, 0, :, i, i] = first.values, first.derivatives
    values, derivatives = functions.reshape(2, len(widths), -1, channels, degree + 2)
    return (
        edges[:-1, None] + widths * x,
        widths * weights,
        values,
        derivatives / widths[..., None, None],
    )


def _stiffness(end: End) -> float:
    """Return |V/U| at an end. It is infinite where U is set to zero, as in a barrier."""
    if end.fixed_angle is None or abs(end.fixed_angle) >= np.pi / 2:
        return np.inf
    return float(abs(np.tan(end.fixed_angle)))
