"""The second-order equation for U, and the first-order pair that stands in where it fails.

Eliminating V = (U' + BU)/ε₊ from the radial system gives the paper's Eq. (33):

    U'' - g U' + (ε₊ε₋ + B' - B² - g B) U = 0,    g = ε₊'/ε₊

We solve it in t = ln r, where it reads

    d²U/dt² + P dU/dt + Q U = 0,     P = -1 - r g,     Q = r² (ε₊ε₋ + B' - B² - g B)

Eq. (34) for V is the same equation for the mirror image, and so gives the negative branch.

The equation is singular where ε₊ vanishes, and it loses digits in three more cases, which
`regular_above` lists. There, as in the paper, the coupled pair of Eqs. (26) and (27) is kept. It is
solved by the same collocation, and so still shares no integrator with the other solvers.

ε± = (E - vector)/N ± m and B are the coefficients of `solvers/system.py`, and p is the local
wavenumber. A *panel* is one interval of the mesh in t, and the *window* is the semiclassical
estimate of the levels and of where their states live.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.ends import BELOW_HALF
from vortex_spectra.solvers.second_order.panels import first_order_matrices, second_order_matrices
from vortex_spectra.solvers.starts import Mesh
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window

#: A barrier is cut to this growth exponent in one panel, as no state reaches that deep.
GROWTH = 7.0
#: The most by which the terms of the equation may exceed what is left of them for a level.
CANCELLATION = 150.0
#: If only the lowest levels are too light for the equation, it may still take the others. They must
#: lie above the energy at which ε₊ vanishes, by this fraction of the way to the window's ceiling.
CLEAR = 0.1
#: Setting up both forms of the equation pays only if the faster one gets this many levels.
WORTHWHILE = 6


def regular_above(system: RadialSystem, window: Window, mesh: Mesh) -> float:
    """Return the energy above which the equation for U is used. Below it the coupled pair is.

    The result is -∞ if the equation serves all levels, and +∞ if it serves none. Apart from a zero
    of ε₊, it fails in three ways:

    - If a coefficient jumps, B' is a delta function.
    - If the power of r on the axis is below ½, the regular U is the solution that grows more
      slowly. Any rounding then brings in the other one.
    - If a level is much lighter than the local wavenumber, or than B on a wall, then B' - B² nearly
      cancels, and its rounding hides ε₊ε₋. This may affect only the lowest levels.
    """
    bounds, at = window.energies, window.well
    is_subdominant = system.inner.power < BELOW_HALF and not system.axis.has_coulomb_term
    if system.jumps or not system.has_derivatives or is_subdominant or window.boundary_layers.size:
        return np.inf
    # ε₊ vanishes at E = `singular`. `response` is the change of ε₊ε₋ for a relative change of E.
    guesses, singular = bounds.guesses, window.vector - window.N * window.m
    response = (guesses - singular[at]) / window.N[at] * window.scale(guesses)
    innermost = window.r[np.argmax(window.decay == 0)]
    # A level is heavy enough if the terms that cancel, which are of the order p² or, at the
    # innermost radius of a well, 1/(2r)², do not dwarf it.
    is_heavy = max(window.wavenumber, 0.5 / innermost) ** 2 < CANCELLATION * response
    highest = singular.max()
    if not bounds.has_constant_mass:
        # Unless m is a positive constant and `vector` is 0, the mesh may reach a zero of ε₊ outside
        # the window, which would upset the count.
        _, m, vector, N = system.coefficients(np.exp(np.concatenate(mesh)))
        highest = max(highest, (vector - N * m).max())
    # It serves all levels if the floor is clear of a zero of ε₊, by a quarter of the lowest level's
    # distance from that zero.
    if is_heavy[0] and bounds.floor - highest > (guesses[0] - highest) / 4:
        return -np.inf
    is_heavy &= guesses - highest > CLEAR * abs(bounds.ceiling - highest)
    first = np.flatnonzero(~is_heavy).max(initial=0) + 1
    return float(guesses[first]) if len(guesses) - first >= WORTHWHILE else np.inf


class Pair:
    """The coupled Eqs. (26) and (27) for (U, V), in t = ln r.

    Args:
        system: The radial system.
        r: The Gauss nodes, as [panel, node].
        h: The width of each panel in t. It is negative on the side that runs inwards.
    """

    def __init__(self, system: RadialSystem, r: Array, h: Array) -> None:
        self.r, self.h = r, h
        self.B, self.m, self.vector, self.N = system.coefficients(r)
        #: The largest eigenvalue of B², as [panel, node].
        self.b2 = (eigenvalues(self.B) ** 2).max(axis=0)

    def matrices(self, energies: Array) -> Array:
        """Return the transfer matrices of (U, V) as [E, panel, row, column].

        Deep in a barrier A is scaled down, so that no solution grows by more than exp(GROWTH) in a
        panel. That keeps the direction of the growing solution, which is all that matters there.
        """
        size, local = len(self.B), (energies[:, None, None] - self.vector) / self.N
        plus, minus = local + self.m, local - self.m
        A = np.zeros((2 * size, 2 * size, *local.shape))
        A[:size, :size], A[size:, size:] = -self.B[:, :, None], self.B[:, :, None]
        for i in range(size):
            A[i, size + i], A[size + i, i] = plus, -minus
        growth = np.abs(self.h[:, None]) * self.r * np.sqrt(np.maximum(self.b2 - plus * minus, 0))
        return first_order_matrices(A * (self.r * GROWTH / np.maximum(growth, GROWTH)), self.h)


class Decoupled(Pair):
    """Eq. (33) for U alone, in t = ln r. It takes the same arguments as `Pair`."""

    def __init__(self, system: RadialSystem, r: Array, h: Array) -> None:
        super().__init__(system, r, h)
        dB, dm, dvector, dN = system.derivatives(r)
        #: r² (B' - B²), the part of Q that holds no E, as [row, column, 1, panel, node].
        self.static = r**2 * (dB - np.einsum("ij...,jk...->ik...", self.B, self.B))[:, :, None]
        #: r ε₊' = at_rest - ε × per_energy, where ε = (E - vector)/N.
        self.at_rest, self.per_energy = r * (dm - dvector / self.N), r * dN / self.N
        #: The most negative Q that a panel is given, for the reason in `Pair.matrices`.
        self.deepest = (GROWTH / np.maximum(np.abs(h[:, None]), 1e-100)) ** 2
        self.rB = (r * self.B)[:, :, None]

    def matrices(self, energies: Array) -> Array:
        """Return the transfer matrices of (U, dU/dt) as [E, panel, row, column]."""
        local = (energies[:, None, None] - self.vector) / self.N
        plus = local + self.m
        rg = (self.at_rest - local * self.per_energy) / plus
        Q = self.static - rg * self.rB
        kinetic = self.r**2 * plus * (local - self.m)
        for i in range(len(Q)):
            Q[i, i] += kinetic
        Q *= self.deepest / np.maximum(-eigenvalues(Q)[-1], self.deepest)
        return second_order_matrices(-1 - rg, Q, self.h)
