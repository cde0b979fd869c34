"""The unwrapped phase mismatch of two-sided shooting (the paper's Sec. V B).

In one channel the mismatch δ(E) = θ_L - θ_R falls with E, and level n is where it equals -nπ.
In two, Z = U + iV is a 2×2 matrix, and the unitary matrix W_R* W_L, with W = Z Z̄⁻¹, has the
eigenvalues exp(2iδ₀) and exp(2iδ₁). Both phases fall with E, and their sum is the difference
of the fundamentals' phases arg det Z. With δ₀ ≤ δ₁ ≤ δ₀ + π they take turns in passing a multiple
of π, so level n is where δ_(n mod 2) = -π ⌊n/2⌋, however close two levels lie.

Whole turns are counted without following θ itself. A step acts as Z → αZ + βZ̄, where α⁻¹β is
a contraction. So it adds arg det α to the phase, to within π/2 for each channel.
"""

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.solvers.fundamental import complex_form, orthonormalise, phase, propagate
from vortex_spectra.solvers.pruefer.magnus import Steps, product
from vortex_spectra.solvers.starts import Mesh, Starts
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window

#: Steps of the coarsest mesh for each unit of ln r, however calm the system is there.
LEAST_DENSITY = 0.5
#: Its steps for each radian or decay length. Two steps must turn the phase by less than π.
PER_RADIAN = 1.1
#: Its further steps for each unit of ln r, for the change of the coefficients themselves.
CORE_DENSITY = 3.5
#: The exponentials of this many steps times energies fit the processor's cache.
CHUNK = 2**14
#: This many are propagated at once, which bounds the memory.
BATCH = 2**19
#: For one and for two channels. In a barrier a longer block could overflow, or let one of the two
#: solutions swamp the other.
MOST_DOUBLINGS = {1: 4, 2: 2}
#: The signs with which the phases of the two sides enter the mismatch.
SIDES = np.array([1.0, -1.0])


def shooting_mesh(system: RadialSystem, window: Window) -> Mesh:
    """Return the coarsest nodes in ln r, from the axis and from outside, each ending at the well.

    Near the axis a step is exact for the poles. Its error comes from the rest, which is of
    order kr, and acts on a fraction (kr)^(2·power) of the state. So the steps there may be longer.
    """
    reach = window.r * max(1 / system.core_radius, window.wavenumber, 1 / window.r[window.well])
    falloff = min(1 + 2 * system.inner.power, 2) / 4
    density = LEAST_DENSITY + PER_RADIAN * window.log_rate()
    return window.log_edges(
        density + CORE_DENSITY * np.minimum(reach, 1) ** falloff, system.breakpoints
    )


def reference_energy(window: Window) -> float:
    """Return the energy about which the steps are expanded.

    Rounding grows with the distance from it. That would swamp a level far lighter than the
    rest. Otherwise the ceiling is best, since the lowest level may lie deep in its barrier.
    """
    lowest, ceiling = window.energies.guesses[0], window.energies.ceiling
    light = 0 < 3 * lowest < ceiling and not window.energies.open_above
    return float(lowest if light else ceiling)


class Mismatch:
    """The phases δ(E), on a mesh whose every step is cut into `parts`. With one side, its own."""

    def __init__(
        self,
        system: RadialSystem,
        mesh: Mesh,
        parts: int,
        starts: Starts,
        reference: float,
        stretch: float,
    ) -> None:
        self.channels, self.starts = system.channels, starts
        # Steps are multiplied in blocks of 2^doublings, short enough to turn the phase by less than
        # π. A block spans two steps of the coarsest mesh, or on the finer meshes at most one.
        halvings = parts.bit_length() - 1
        self.doublings = min(
            halvings + 1 if halvings < 2 else halvings, MOST_DOUBLINGS[self.channels]
        )
        longest = (max(map(len, mesh)) - 1) * parts
        # The shorter side is padded with steps of length zero.
        nodes = np.full((len(mesh), longest + -longest % 2**self.doublings + 1), mesh[0][-1])
        for row, edges in zip(nodes, mesh, strict=True):
            row[: (len(edges) - 1) * parts + 1] = subdivide(edges, parts)
        self.steps = Steps(system, nodes[:, :-1], nodes[:, 1:], reference, stretch)
        self.stretch = np.repeat([1, stretch], self.channels)[:, None]
        self.chunk, self.batch = (
            max(1, x // (nodes.size * self.channels**2)) for x in (CHUNK, BATCH)
        )

    def __call__(self, energies: Array) -> Array:
        """Return δ as [E, channel], in ascending order."""
        if len(energies) <= self.batch:
            return self._evaluate(energies)
        batches = range(0, len(energies), self.batch)
        return np.concatenate([self._evaluate(energies[i : i + self.batch]) for i in batches])

    def count(self, energies: Array) -> Array:
        """Return the number of levels below each energy."""
        return (np.floor(-self(energies) / np.pi) + 1).sum(axis=1).astype(int)

    def _blocks(self, energies: Array) -> Array:
        T = self.steps.matrices(energies)
        for _ in range(self.doublings):
            T = product(T[..., 1::2], T[..., ::2])
        return T

    def _evaluate(self, energies: Array) -> Array:
        starts = range(0, len(energies), self.chunk)
        T = np.concatenate([self._blocks(energies[i : i + self.chunk]) for i in starts], axis=2)
        start = self.starts(energies)
        fundamentals = propagate(
            np.ascontiguousarray(T.transpose(4, 2, 3, 0, 1)), start.fundamentals * self.stretch
        )
        angles = phase(fundamentals)
        lags = angles[:-1] + _rotation(T).transpose(2, 0, 1) - angles[1:]
        turns = np.rint(lags / (2 * np.pi)).sum(axis=0)
        turns += np.rint((start.phases - angles[0]) / (2 * np.pi))
        signs = SIDES[: turns.shape[1]]
        total = angles[-1] @ signs + 2 * np.pi * (turns @ signs)
        if self.channels == 1:
            return total[:, None]
        return (
            total[:, None]
            + _splitting(complex_form(orthonormalise(fundamentals[-1])), total)[:, None] * [-1, 1]
        ) / 2


def _rotation(T: Array) -> Array:
    """Return arg det α, as the sum of the arguments of its eigenvalues, each less than π."""
    if len(T) == 2:
        return np.arctan2(T[1, 0] - T[0, 1], T[0, 0] + T[1, 1])
    (a, b), (c, d) = T[:2, :2] + T[2:, 2:] + 1j * (T[2:, :2] - T[:2, 2:])
    root = np.sqrt((a - d) ** 2 + 4 * b * c)
    return np.angle(a + d + root) + np.angle(a + d - root)


def _splitting(Z: Array, total: Array) -> Array:
    """Return δ₁ - δ₀ from the orthonormal fundamentals of both sides, for which W = Z Zᵀ."""
    W = Z @ Z.swapaxes(-1, -2)
    S = W[:, 1].conj() @ W[:, 0] * np.exp(-1j * total)[:, None, None]
    # S is a rotation by that angle. Its sine comes from the traceless part, with all its digits.
    sine = np.hypot(np.abs(S[:, 0, 0] - S[:, 1, 1]) / 2, np.abs(S[:, 0, 1]))
    return np.arctan2(sine, (S[:, 0, 0] + S[:, 1, 1]).real / 2)
