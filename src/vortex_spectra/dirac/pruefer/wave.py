"""The normalised wave function of one level, from the steps that found it."""

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra import checks
from vortex_spectra.arrays import Array, gauss_panels
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.dirac.pruefer.magnus import Steps
from vortex_spectra.dirac.pruefer.phase import boundary_spinors, shooting_mesh
from vortex_spectra.dirac.pruefer.solver import refine
from vortex_spectra.dirac.window import Window


class WaveFunction:
    """One bound state, with ∫(U² + V²)/N dr = 1. Make one with `wavefunction`.

    The component that has n nodes, U for E > 0 and V for E < 0, is positive near the axis.

    Attributes:
        energy: E.
        mean_radius: ⟨r⟩ = ∫ r density(r) dr.
    """

    def __init__(self, problem: RadialProblem, window: Window, parts: int, level: float) -> None:
        self._problem, self._level = problem, level
        self.energy = problem.sign * level
        inner, outer = shooting_mesh(problem, window, parts)
        self._t = np.append(inner, outer[-2::-1])
        self._spinors = self._shoot()
        t, dt = gauss_panels(self._t, 3)
        self._r = np.exp(t.ravel())
        self._dr = self._r * dt.ravel()
        self._spinors /= np.sqrt(self._dr @ self.density(self._r))
        self.mean_radius = float(self._dr @ (self._r * self.density(self._r)))

    def U(self, r: ArrayLike) -> Array:
        """Return the upper component, U = N √L f."""
        return np.asarray(self._components(checks.radii(r))[:: self._problem.sign][0])[()]

    def V(self, r: ArrayLike) -> Array:
        """Return the lower component, V = N √L v."""
        return np.asarray(self._components(checks.radii(r))[:: self._problem.sign][1])[()]

    def density(self, r: ArrayLike) -> Array:
        """Return (U² + V²)/N, the probability per unit of r."""
        r = checks.radii(r)
        N = self._problem.background.metric(r)[0]
        return np.asarray((self._components(r) ** 2).sum(axis=0) / N)[()]

    def _inherited_error(self) -> float:
        """Bound δE = ∫[2UV δB + E (U² + V²) δN/N²] dr, the first-order effect of the metric."""
        U, V = self._components(self._r)
        dB, lapse = self._problem.uncertainty(self._r)
        terms = 2 * np.abs(U * V) * dB + self._level * lapse * self.density(self._r)
        return float(self._dr @ terms)

    def _shoot(self) -> Array:
        """Carry each end's solution across the whole mesh, and join them where they agree best."""
        t, energy = self._t, np.array([self._level])
        steps = self._propagators(t[:-1], t[1:])
        inverses = np.array([[steps[1, 1], -steps[0, 1]], [-steps[1, 0], steps[0, 0]]])
        regular, decaying = boundary_spinors(self._problem, np.exp(t[[0, -1]]), energy)[:, 0].T
        left, left_log = _carry(steps, regular)
        right, right_log = (part[..., ::-1] for part in _carry(inverses[..., ::-1], decaying))
        # The Wronskian is constant, so the angle between them is least where both are large.
        join = int(np.argmax(left_log + right_log))
        right = right * np.sign(left[:, join] @ right[:, join])
        inside = np.arange(len(t)) <= join
        log = np.where(inside, left_log - left_log[join], right_log - right_log[join])
        return np.asarray(np.where(inside, left, right) * np.exp(log - log.max()))

    def _propagators(self, start: Array, stop: Array) -> Array:
        T = Steps(self._problem, start, stop, self._level).matrices(np.array([self._level]))[
            :, :, 0
        ]
        return np.asarray(T / np.sqrt(T[0, 0] * T[1, 1] - T[0, 1] * T[1, 0]))

    def _components(self, r: Array) -> Array:
        """Step from the nearest node to r. Beyond the mesh use the powers and the Gaussian."""
        problem, radii = self._problem, r.ravel()
        first, last = np.exp(self._t[[0, -1]])
        t = np.log(np.clip(radii, first, last))
        node = np.searchsorted((self._t[1:] + self._t[:-1]) / 2, t)
        values = (self._propagators(self._t[node], t) * self._spinors[:, node]).sum(axis=1)
        powers = problem.axis_power + np.array([[0], [1]] if problem.upper_leads else [[1], [0]])
        values *= np.minimum(radii / first, 1) ** powers
        values *= np.exp(-problem.confinement * (np.clip(radii, last, 1e100) ** 2 - last**2) / 2)
        return np.asarray(values.reshape(2, *r.shape))

    def __repr__(self) -> str:
        return f"<wave function: energy={self.energy:.10g}, mean_radius={self.mean_radius:.6g}>"


def wave_functions(
    problem: RadialProblem, window: Window, tol: float, n: Array
) -> list[WaveFunction]:
    levels, parts = refine(problem, window, tol, n)
    return [WaveFunction(problem, window, parts, float(level)) for level in levels.energy]


def _carry(steps: Array, start: Array) -> tuple[Array, Array]:
    """Return the unit spinor and the logarithm of its length at each node."""
    U, V = start.tolist()
    rows = []
    for a, b, c, d in [(1.0, 0.0, 0.0, 1.0), *steps.reshape(4, -1).T.tolist()]:
        U, V = a * U + b * V, c * U + d * V
        length = (U * U + V * V) ** 0.5
        U, V = U / length, V / length
        rows.append((U, V, length))
    table = np.array(rows).T
    return table[:2], np.cumsum(np.log(table[2]))
