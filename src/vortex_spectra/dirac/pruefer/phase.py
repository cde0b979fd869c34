"""The unwrapped phase mismatch of two-sided shooting.

With (U, V) ∝ (cos θ, sin θ), θ' = B sin 2θ - ε₋ cos²θ - ε₊ sin²θ. The mismatch
Δ(E) = θ_L - θ_R falls with E, and level n is where it equals -nπ. For E > 0 the
phase passes a zero of U in one direction only, so those zeros count its half turns.
"""

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.dirac.pruefer.magnus import Steps
from vortex_spectra.dirac.window import Window


def shooting_mesh(problem: RadialProblem, window: Window, parts: int) -> tuple[Array, Array]:
    """Return nodes in ln r from the axis and from outside, each ending at the well."""
    r, core = window.r, problem.background.core_radius
    deepest = np.abs((window.guesses[0] / window.N) ** 2 - problem.mass**2)
    reach = r * max(1 / core, np.sqrt(np.abs(window.p2 + window.B**2).max()))
    density = (
        0.5
        + 1.1 * window.log_wavenumber()
        + 3.5 * np.sqrt(np.minimum(reach, 1))
        + 0.5 * np.minimum(np.sqrt(deepest) * r, 8)
    )
    inner, outer = window.log_edges(density, problem.background.joints)
    return subdivide(inner, parts), subdivide(outer, parts)


def boundary_spinors(problem: RadialProblem, ends: Array, energies: Array) -> Array:
    """Return the regular and the decaying (U, V) at the two ends, as [component, E, end].

    With κ² = B² - ε₊ε₋, the decaying solution has V/U = ε₋/(B + κ) = (B - κ)/ε₊.
    The regular one has -κ for κ, and a term 1/r that makes it the Frobenius solution.
    """
    B, N = problem.coefficients(ends)
    local = energies[:, None] / N
    plus, minus = local + problem.mass, local - problem.mass
    direction = np.array([-1.0, 1.0])
    rate = np.abs(B) + np.sqrt(np.maximum(B**2 - plus * minus, 0)) + np.array([1 / ends[0], 0])
    return np.where(direction * B > 0, [rate, direction * minus], [plus, -direction * rate])


class Mismatch:
    """Δ(E) on one mesh."""

    def __init__(self, problem: RadialProblem, window: Window, parts: int) -> None:
        self.problem = problem
        inner, outer = shooting_mesh(problem, window, parts)
        self.ends = np.exp([inner[0], outer[0]])
        # The shorter side is padded with steps of length zero.
        nodes = np.full((2, max(len(inner), len(outer))), inner[-1])
        nodes[0, : len(inner)], nodes[1, : len(outer)] = inner, outer
        # Rounding grows with the distance from the reference. Under strong confinement that
        # would swamp the lowest level; under weak, the lowest may lie deep below the barrier.
        reference = window.guesses[0] if problem.omega > problem.mass else window.ceiling
        self.steps = Steps(problem, nodes[:, :-1], nodes[:, 1:], reference)
        self.batch = max(2, 2**14 // nodes.size)
        # Measuring the angle of (U, ε₊V/p) makes Δ nearly linear in E.
        well = window.well
        self.stretch = (window.ceiling / window.N[well] + problem.mass) / np.sqrt(window.p2[well])

    def __call__(self, energies: Array) -> Array:
        batches = range(0, len(energies), self.batch)
        return np.concatenate([self._evaluate(energies[i : i + self.batch]) for i in batches])

    def _evaluate(self, energies: Array) -> Array:
        T = self.steps.matrices(energies)
        U, V = boundary_spinors(self.problem, self.ends, energies)
        # Inwards θ rises. With V → -V it falls on both sides, and Δ is the sum of the two.
        T[0, 1, :, 1] *= -1
        T[1, 0, :, 1] *= -1
        V[:, 1] *= -1
        T, zeros = _multiply(T)
        U, V = T[:, 0] * U + T[:, 1] * V
        zeros += (U < 0) ^ (zeros % 2 == 1)
        theta = np.arctan2(np.where(U < 0, -V, V) * self.stretch, np.abs(U))
        return np.asarray(theta.sum(axis=1) - np.pi * zeros.sum(axis=1))


def _multiply(T: Array) -> tuple[Array, Array]:
    """Multiply the steps in pairs, and count the zeros of the solution that starts at U = 0.

    By Sturm's theorem two joined stretches have the zeros of both, or one more.
    The sign of the final U, which is the entry [0, 1], tells which.
    """
    zeros = np.zeros(T.shape[2:-1], dtype=int)
    depth = 0
    while (count := T.shape[-1]) > 1:
        first, second = T[..., : count - 1 : 2], T[..., 1::2]
        joined = second[:, :1] * first[0] + second[:, 1:] * first[1]
        odd = T[0, 1] < 0
        zeros += ((joined[0, 1] < 0) ^ odd[..., : count - 1 : 2] ^ odd[..., 1::2]).sum(axis=-1)
        T = np.concatenate([joined, T[..., -1:]], axis=-1) if count % 2 else joined
        depth += 1
        if depth % 3 == 0:
            T /= np.abs(T).max(axis=(0, 1))
    return T[..., 0], zeros
