"""The decoupled equation for U (the paper's Sec. III F), and what stands in where it fails.

    U'' - g U' + (ε₊ε₋ + B' - B² - g B) U = 0,    g = ε₊'/ε₊

It is singular where ε₊ vanishes, and it loses digits in three more cases: see `regular_above`.
There, as in the paper, the coupled pair of first-order equations is kept. It is solved by the
same collocation, and so still shares no integrator with the other solvers.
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
    """Return the energy from which on the equation for U keeps all the digits of a level.

    It never does if a coefficient jumps, as B' is then a delta function. Nor does it if the power
    on the axis is below ½, as the regular U is then the smaller solution outwards. Nor does it
    for a level much lighter than the rest or than B on a wall, as B' - B² then all but cancels.
    """
    bounds, at = window.energies, window.well
    is_subdominant = system.inner.power < BELOW_HALF and not system.axis.has_coulomb_term
    if system.jumps or not system.has_derivatives or is_subdominant or window.boundary_layers.size:
        return np.inf
    guesses, singular = bounds.guesses, window.vector - window.N * window.m
    left = (guesses - singular[at]) / window.N[at] * window.scale(guesses)
    innermost = window.r[np.argmax(window.decay == 0)]
    is_heavy = max(window.wavenumber, 0.5 / innermost) ** 2 < CANCELLATION * left
    highest = singular.max()
    if not bounds.gapped:
        # The mesh may reach a zero of ε₊ outside the window, which would upset the count.
        _, m, vector, N = system.coefficients(np.exp(np.concatenate(mesh)))
        highest = max(highest, (vector - N * m).max())
    if is_heavy[0] and bounds.floor - highest > (guesses[0] - highest) / 4:
        return -np.inf
    is_heavy &= guesses - highest > CLEAR * abs(bounds.ceiling - highest)
    first = np.flatnonzero(~is_heavy).max(initial=0) + 1
    return float(guesses[first]) if len(guesses) - first >= WORTHWHILE else np.inf


class Pair:
    """The coupled equations for (U, V), in t = ln r, at the Gauss nodes r of panels of width h."""

    def __init__(self, system: RadialSystem, r: Array, h: Array) -> None:
        self.r, self.h = r, h
        self.B, self.m, self.vector, self.N = system.coefficients(r)
        self.b2 = (eigenvalues(self.B) ** 2).max(axis=0)

    def matrices(self, energies: Array) -> Array:
        """Return the transfer matrices as [E, panel, row, column]."""
        size, local = len(self.B), (energies[:, None, None] - self.vector) / self.N
        plus, minus = local + self.m, local - self.m
        A = np.zeros((2 * size, 2 * size, *local.shape))
        A[:size, :size], A[size:, size:] = -self.B[:, :, None], self.B[:, :, None]
        for i in range(size):
            A[i, size + i], A[size + i, i] = plus, -minus
        growth = np.abs(self.h[:, None]) * self.r * np.sqrt(np.maximum(self.b2 - plus * minus, 0))
        return first_order_matrices(A * (self.r * GROWTH / np.maximum(growth, GROWTH)), self.h)


class Decoupled(Pair):
    """The equation for U. Its matrices propagate (U, dU/dt)."""

    def __init__(self, system: RadialSystem, r: Array, h: Array) -> None:
        super().__init__(system, r, h)
        dB, dm, dvector, dN = system.derivatives(r)
        self.static = r**2 * (dB - np.einsum("ij...,jk...->ik...", self.B, self.B))[:, :, None]
        #: r ε₊' = at_rest - ε × per_energy, where ε = (E - vector)/N.
        self.at_rest, self.per_energy = r * (dm - dvector / self.N), r * dN / self.N
        self.deepest = (GROWTH / np.maximum(np.abs(h[:, None]), 1e-100)) ** 2
        self.rB = (r * self.B)[:, :, None]

    def matrices(self, energies: Array) -> Array:
        local = (energies[:, None, None] - self.vector) / self.N
        plus = local + self.m
        rg = (self.at_rest - local * self.per_energy) / plus
        Q = self.static - rg * self.rB
        kinetic = self.r**2 * plus * (local - self.m)
        for i in range(len(Q)):
            Q[i, i] += kinetic
        Q *= self.deepest / np.maximum(-eigenvalues(Q)[-1], self.deepest)
        return second_order_matrices(-1 - rg, Q, self.h)
