"""The normalised Wronskians M_U and M_V of the decoupled equations.

    U'' - g U' + (ε₊ε₋ + B' - B² - g B) U = 0,    g = ε₊'/ε₊

The equation for V is that for U in the mirror, at -E. Under strong confinement
B' - B² all but cancels for the threshold state, and rounding would swamp M². There
the equation is solved for y = U exp(∫B dr), which obeys y'' - (2B + g) y' + ε₊ε₋ y = 0.
"""

import numpy as np

from vortex_spectra.arrays import Array, gauss_panels, subdivide
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.dirac.second_order.panels import ORDER, transfer_matrices
from vortex_spectra.dirac.window import Window
from vortex_spectra.errors import InputError

#: The largest phase in one panel. Below π, no zero of U escapes the count.
PHASE = 2.2
#: A barrier is cut to this growth exponent in one panel, as no state reaches that deep.
GROWTH = 7.0


class Matching:
    """The Wronskian of the regular and the decaying U, on one set of panels."""

    def __init__(self, problem: RadialProblem, window: Window, parts: int = 1) -> None:
        self.problem = problem
        self.factored = problem.has_threshold_state and problem.omega > problem.mass
        inner, outer = (subdivide(edges, parts) for edges in self._edges(window))
        self.split = len(inner) - 1
        self.h = np.concatenate([np.diff(inner), np.diff(outer)])
        self.r = np.exp(np.vstack([gauss_panels(edges, ORDER)[0] for edges in (inner, outer)]))
        self.ends = np.exp([inner[0], outer[0], inner[-1]])
        self.B, self.N = problem.coefficients(self.r)
        self.dB, self.dN = problem.slopes(self.r)
        self.B_ends, self.N_ends = problem.coefficients(self.ends)
        #: The length by which U' is multiplied. A wavelength makes the Wronskian nearly a sine.
        self.unit = 1 / np.sqrt(window.p2[window.well] / 3)
        self.batch = max(1, 2**12 // len(self.h))

    def _edges(self, window: Window) -> tuple[Array, Array]:
        r, background = window.r, self.problem.background
        wave = window.log_wavenumber()
        if self.factored:
            wave = np.maximum(wave, np.abs(window.B) * r)
        gap = np.abs((window.guesses[0] / window.N) ** 2 - self.problem.mass**2)
        reach = r * max(1 / background.core_radius, np.sqrt(gap.max()), 1 / r[window.well])
        density = 0.4 + wave / PHASE + np.sqrt(np.minimum(reach, 1))
        density += np.minimum(np.sqrt(gap) * r, 12) / GROWTH
        return window.log_edges(density, background.joints)

    def __call__(self, energies: Array) -> tuple[Array, Array]:
        """Return the normalised Wronskian, and the number of levels below each energy."""
        starts = range(0, len(energies), self.batch)
        wronskians, counts = zip(
            *(self._evaluate(energies[i : i + self.batch]) for i in starts), strict=True
        )
        return np.concatenate(wronskians), np.concatenate(counts)

    def _evaluate(self, energies: Array) -> tuple[Array, Array]:
        matrices = transfer_matrices(*self._coefficients(energies), self.h)
        regular, decaying = self._boundary_slopes(energies)
        (U_L, dU_L), zeros_L = _carry(matrices[:, : self.split], regular)
        (U_R, dU_R), zeros_R = _carry(matrices[:, self.split :], decaying)
        shift = self.unit * self.B_ends[2] if self.factored else 0.0
        dU_L, dU_R = self.unit / self.ends[2] * np.array([dU_L, dU_R])
        wronskian = U_L * dU_R - dU_L * U_R
        norms = np.hypot(U_L, dU_L - shift * U_L) * np.hypot(U_R, dU_R - shift * U_R)
        zeros = zeros_L + zeros_R
        # The Wronskian is negative below the lowest level, and changes sign at each level.
        return wronskian / norms, zeros + ((wronskian > 0) ^ (zeros % 2 == 1))

    def _coefficients(self, energies: Array) -> tuple[Array, Array]:
        """Return P and Q of y_tt + P y_t + Q y = 0, where t = ln r."""
        M, r, B = self.problem.mass, self.r, self.B
        local = energies[:, None, None] / self.N
        plus = local + M
        g = -local * self.dN / (self.N * plus)
        Q = plus * (local - M)
        if self.factored:
            g = g + 2 * B
        else:
            Q = Q + self.dB - B**2 - g * B
        return -1 - r * g, np.maximum(r**2 * Q, -((GROWTH / self.h[:, None]) ** 2))

    def _boundary_slopes(self, energies: Array) -> tuple[Array, Array]:
        """Return y_t/y at the inner and the outer end, from U'/U = -B + ε₊V/U."""
        r, B = self.ends[:2], self.B_ends[:2]
        product = (energies[:, None] / self.N_ends[:2]) ** 2 - self.problem.mass**2
        outwards = np.array([1.0, -1.0])
        # On the axis this is 2k + 1 over r, which gives the Frobenius series.
        rate = np.sqrt(np.maximum(B**2 - product, 0)) + np.abs(B) + np.array([1 / r[0], 0])
        slope = outwards * np.where(outwards * B < 0, -product / rate, rate)
        regular, decaying = (r * (slope if self.factored else slope - B)).T
        return regular, decaying


def _carry(matrices: Array, slope: Array) -> tuple[Array, Array]:
    """Carry (1, slope) across the panels. Return the end value and the zeros on the way."""
    states = np.ones((matrices.shape[1] + 1, len(slope), 2, 1))
    states[0, :, 1, 0] = slope
    for i in range(matrices.shape[1]):
        np.matmul(matrices[:, i], states[i], out=states[i + 1])
        if i % 16 == 15:
            states[i + 1] /= np.abs(states[i + 1]).max(axis=1, keepdims=True)
    negative = states[:, :, 0, 0] < 0
    return states[-1, :, :, 0].T, (negative[1:] != negative[:-1]).sum(axis=0)


def matching_residual(
    problem: RadialProblem, window: Window, component: str, energy: float
) -> float:
    """Return M_U or M_V at a positive energy below the window's ceiling."""
    if component == "V":
        minus = energy / window.N - problem.mass
        if minus.min() * minus.max() <= 0 or np.abs(minus).min() < 1e-9 * energy:
            raise InputError(f"The V equation is singular at E = {energy:g}, as ε₋ vanishes.")
        problem, energy = problem.mirror(), -energy
    matching = Matching(problem, window, 2)
    matching.unit = 1.0
    return float(matching(np.array([energy]))[0][0])
