"""The generalised eigenproblem H c = E W c in one Laguerre basis: Eqs. (46) to (50) of the paper.

The pair (H, W) is called a pencil. The components U and V of a state are each expanded in the
functions φ of `basis.py`, and c holds the coefficients of U and then those of V. With the
coefficients B, m, `vector` and N of `solvers/system.py`, projecting Eq. (28) on the φ gives

    H = [[S₊, C], [Cᵀ, S₋]]     S± = ∫φφ (vector/N ± m) dr,   C = ∫φ_U (-∂ + B) φ_V dr
    W = [[W_U, 0], [0, W_V]]    W = ∫φφ dr/N

For a constant mass, S₊ and S₋ are the paper's M S_U and -M S_V. The lower left block is Cᵀ by the
integration by parts of Eq. (30), so H is symmetric and every E is real.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array, gauss_panels
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.galerkin.basis import (
    Stretch,
    axis_indices,
    laguerre_functions,
    turning_point,
)
from vortex_spectra.solvers.system import RadialSystem

#: The Gauss nodes in one panel of the quadrature.
ORDER = 24
#: These integrate to rounding a product of two basis functions that turns by this many radians.
PHASE = 36.0
#: The tail, in which a state's leakage is measured, starts at this fraction of `r_max`.
TAIL_START = 0.9
#: The fraction of the basis that must hold a converged state.
BULK = 0.8
#: W counts as singular if its least eigenvalue is below about this fraction of its largest entry.
SINGULAR_WEIGHT = 1e-10
#: More values of the basis functions than this would take over a gigabyte.
MAX_SAMPLES = 25_000_000
#: Radii, in units of the core's, that part the first wide panels.
SHELLS = 3.0 ** np.arange(30)
#: The fractions of the last radius at which the stretch is tabulated, in order to invert it.
FRACTIONS = np.append(0, np.geomspace(1e-10, 1, 200))
#: Past its turning point a function falls to rounding within this many times turning^(-1/3) in y.
AIRY_LENGTHS = 7
#: The fractions of the first panel at which it is cut again, for a fractional power of r.
AXIS_PANELS = 6.0 ** -np.arange(1, 9)


@dataclass(frozen=True)
class Basis:
    """The Laguerre functions of one pencil. `sizes` are their numbers for U and for V."""

    sizes: tuple[int, int]
    #: The map from r to the argument y of the functions.
    stretch: Stretch
    #: The end of the radial interval, and whether the integrals stop there.
    r_max: float
    cut: bool = False


class Pencil:
    """The matrices H and W of Eq. (50), and the solution of Eq. (49).

    Attributes:
        H, W: As [function, function].
        eigenvalues: Every E of both branches, in ascending order.
        vectors: The coefficients c, as [function, state], with cᵀ W c = 1.
        r, dr: The nodes and the weights of the quadrature.
    """

    def __init__(self, system: RadialSystem, basis: Basis) -> None:
        self.system, self.basis = system, basis
        self.size, self.r_max = sum(basis.sizes), basis.r_max
        self.r, self.dr = _quadrature(system, basis)
        if len(self.r) * max(basis.sizes) > MAX_SAMPLES:
            raise ConvergenceError("its basis outgrows the memory; try the pruefer method")
        ((B,),), m, vector, self.N = system.coefficients(self.r)
        (U, dU), (V, dV) = self._functions(self.r)
        self._U, self._dU, self._V, self._B = U, dU, V, B
        upper, lower = slice(len(U)), slice(len(U), None)
        self.H, self.W, root = np.zeros((3, len(U) + len(V), len(U) + len(V)))
        for block, sign, functions in ((upper, 1, U), (lower, -1, V)):
            weighted = functions * self.dr
            self.H[block, block] = weighted * (vector / self.N + sign * m) @ functions.T
            self.W[block, block] = weighted / self.N @ functions.T
            root[block, block] = _inverse_root(self.W[block, block])
        self.C = U @ (self.dr * (B * V - dV)).T
        self.H[upper, lower], self.H[lower, upper] = self.C, self.C.T
        # Congruence with the inverse Cholesky factor of W leaves a standard eigenproblem.
        self.eigenvalues, vectors = np.linalg.eigh(root @ self.H @ root.T)
        self.vectors = root.T @ vectors

    def _functions(self, r: Array) -> list[tuple[Array, Array]]:
        """Return φ and φ' as [function, r], first for U and then for V."""
        sizes = self.basis.sizes
        values, derivatives = laguerre_functions(
            axis_indices(self.system), max(sizes), self.basis.stretch, r
        )
        return [(values[:size, i], derivatives[:size, i]) for i, size in enumerate(sizes)]

    def branch(self, sign: int) -> Array:
        """Return the indices of the states whose E has this sign, from the gap outwards."""
        return np.flatnonzero(sign * self.eigenvalues > 0)[::sign]

    def energies(self, states: Array) -> Array:
        """Return the levels of the states with these indices, as Rayleigh quotients.

        Their rounding then scales with E, and not with the norm of H.
        """
        c = self.vectors[:, states]
        return np.asarray((c * (self.H @ c)).sum(axis=0) / (c * (self.W @ c)).sum(axis=0))

    def truncation_energies(self, states: Array) -> Array:
        """Return the energy that each state holds in the last fifth of the basis.

        This is Σ_m |E_m - E| ⟨m|t⟩² for that part t of the state, in which nothing cancels.
        """
        last = np.concatenate([np.arange(size) >= BULK * size - 1 for size in self.basis.sizes])
        overlaps = self.vectors.T @ (self.W[:, last] @ self.vectors[last][:, states])
        distances = np.abs(self.eigenvalues[:, None] - self.eigenvalues[states])
        return np.asarray((distances * overlaps**2).sum(axis=0))

    def density(self, states: Array, r: Array | None = None) -> Array:
        """Return (U² + V²)/N with a row for each state, by default at the quadrature nodes."""
        U, V, N = self._U, self._V, self.N
        if r is not None:
            ((U, _), (V, _)), N = self._functions(r), self.system.coefficients(r).N
        c = self.vectors[:, states].T
        return np.asarray(((c[:, : len(U)] @ U) ** 2 + (c[:, len(U) :] @ V) ** 2) / N)

    @cached_property
    def smallest_weight(self) -> float:
        """The smallest eigenvalue of W."""
        return float(np.linalg.eigvalsh(self.W)[0])

    @cached_property
    def hermiticity_residual(self) -> float:
        """The relative difference of Cᵀ from ∫φ_V (∂ + B) φ_U dr, which tests the quadrature."""
        defect = self.C - (self._dU + self._B * self._U) @ (self._V * self.dr).T
        if self.basis.cut:
            (U, _), (V, _) = self._functions(np.array([self.basis.r_max]))
            defect += U @ V.T
        return float(np.abs(defect).max() / np.abs(self.C).max())


def _inverse_root(weight: Array) -> Array:
    """Return the inverse of the Cholesky factor of a block of W, or refuse a singular one."""
    try:
        root = np.linalg.inv(np.linalg.cholesky(weight))
    except np.linalg.LinAlgError:
        root = np.full_like(weight, np.inf)
    if np.abs(root).max() ** -2 < SINGULAR_WEIGHT * weight.max():
        raise ConvergenceError("the weight is singular, as part of the basis lies beyond r_max")
    return np.asarray(root)


def _quadrature(system: RadialSystem, basis: Basis) -> tuple[Array, Array]:
    """Return nodes and weights that resolve the basis, the core and the power on the axis."""
    stretch = basis.stretch
    turning = turning_point(max(axis_indices(system)), max(basis.sizes))
    # Past its turning point the last function decays as the Airy function does.
    last = turning + AIRY_LENGTHS * turning ** (-1 / 3)
    r = last / stretch.linear * FRACTIONS
    # The panels are even in y. A product of two functions turns at the rate 2 × turning at most.
    count = int(2 * turning * last / PHASE) + 2
    edges = np.interp(last / count * np.arange(count + 1), stretch(r), r)
    extra = [system.breakpoints, np.array([TAIL_START, 1]) * basis.r_max]
    if system.core_radius < edges[-1]:
        shells = system.core_radius * SHELLS
        extra.append(shells[shells < edges[2]])
    if (2 * system.axis.powers[0]) % 1:
        # A fractional power of r needs panels that shrink geometrically towards the axis.
        extra.append(edges[1] * AXIS_PANELS)
    end = min(edges[-1], basis.r_max) if basis.cut else edges[-1]
    edges = np.sort(np.concatenate([edges, *extra]))
    nodes, weights = gauss_panels(edges[edges <= end], ORDER)
    return nodes.ravel(), weights.ravel()
