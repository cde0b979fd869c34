"""The mismatch of the Pruefer angle, as a function of the energy (the paper's Sec. V B).

**The equation.** The radial system of `solvers/system.py` is U' = -BU + ε₊V and V' = BV - ε₋U, with
ε± = (E - vector)/N ± m. With U = R cos θ and V = R sin θ, Eq. (51), it gives Eq. (52):

    θ' = B sin 2θ - ε₋ cos²θ - ε₊ sin²θ

θ_L starts from the regular solution on the axis, and θ_R from the decaying one far outside. Both
are integrated to the matching radius r_m, and a level is an energy at which they describe the same
solution. The paper writes that as sin(θ_L - θ_R) = 0, Eq. (53).

We depart from the paper in two ways.

1. We keep the whole turns of δ(E) = θ_L - θ_R. Since ∂θ'/∂E = -1/N, δ falls steadily with E, and
   level n is where δ = -nπ. So each root has its label, and none can be skipped or found twice.
2. We integrate the linear equations for (U, V), and read θ off the result. Eq. (52) is nonlinear,
   and stiff in a barrier. A linear step is a matrix that does not depend on the solution, so all
   steps and all energies are computed at once. It also carries over to two channels.

**Counting turns.** (U, V) gives θ only up to a multiple of 2π. Write Z = U + iV. A real matrix
[[T₁₁, T₁₂], [T₂₁, T₂₂]] acts as Z → αZ + βZ̄, with 2α = T₁₁ + T₂₂ + i (T₂₁ - T₁₂), and |β| < |α|
as its determinant is positive. So it turns every solution by arg α, to within π/2. The steps are
short enough for |arg α| < π, and this fixes the multiple of 2π that each one adds.

**Two channels.** Z is then a 2×2 matrix, and arg det Z takes the place of θ. The matrix W = Z Z̄⁻¹
is unitary, and W_R* W_L has two eigenvalues exp(2iδ₀) and exp(2iδ₁). A level is where one of them
is 1. Both phases fall with E, and their sum is the difference of arg det Z between the two sides.
Order them so that δ₀ ≤ δ₁ ≤ δ₀ + π. They then take turns in passing a multiple of π, and level n is
where δ_(n mod 2) = -π ⌊n/2⌋, however close two levels lie.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.solvers.ends import Start
from vortex_spectra.solvers.fundamental import complex_form, orthonormalise, phase, propagate
from vortex_spectra.solvers.interface import Angles, WaveSolver
from vortex_spectra.solvers.pruefer.magnus import GAIN, extrapolated, product
from vortex_spectra.solvers.pruefer.steps import Steps
from vortex_spectra.solvers.starts import Mesh, extended
from vortex_spectra.solvers.system import RadialDomain, RadialSystem
from vortex_spectra.solvers.window import Window

#: Steps of the coarsest mesh for each unit of ln r, however calm the system is there.
LEAST_DENSITY = 0.5
#: Its steps for each radian or decay length. Two steps must turn the phase by less than π.
PER_RADIAN = 1.1
#: Its further steps for each unit of ln r, for the change of the coefficients themselves.
CORE_DENSITY = 3.5
#: The exponentials of this many steps times energies fit the processor's cache.
CHUNK = 2**14
#: This many steps times energies are propagated at once, which bounds the memory.
BATCH = 2**19
#: A block has at most 2^this steps, in one and in two channels. In a barrier a longer block could
#: overflow, or let one of the two solutions swamp the other.
MOST_DOUBLINGS = {1: 4, 2: 2}
#: A wave's phase changes by up to this many radians from its first mesh to its second. It is added
#: to the measured change, which may pass through zero by chance.
LARGEST_FIRST_CHANGE = 5e-7
#: The signs with which the phases of the two sides enter the mismatch.
SIDES = np.array([1.0, -1.0])
#: How often the coarsest mesh is halved for a scattered wave, in turn.
WAVE_HALVINGS = range(1, 9)


def shooting_mesh(system: RadialDomain, window: Window) -> Mesh:
    """Return the coarsest nodes in ln r, from the axis and from outside, each ending at the well.

    Near the axis a step is exact for the poles. Its error comes from the rest, which is of
    order kr, and acts on a fraction (kr)^(2·power) of the state. So the steps there may be longer.
    """
    kr = window.scaled_radii(system.core_radius)
    # The power of kr with which the further steps thin out towards the axis.
    falloff = min(1 + 2 * window.ends[0].power, 2) / 4
    density = LEAST_DENSITY + PER_RADIAN * window.log_rate()
    return window.log_edges(density + CORE_DENSITY * kr**falloff, system.breakpoints)


def reference_energy(window: Window) -> float:
    """Return the energy about which the steps are expanded.

    Rounding grows with the distance from it. That would swamp a level far lighter than the
    rest. Otherwise the ceiling is best, since the lowest level may lie deep in its barrier.
    """
    lowest, ceiling = window.energies.guesses[0], window.energies.ceiling
    # A level counts as light below a third of the ceiling.
    light = 0 < 3 * lowest < ceiling and not window.energies.open_above
    return float(lowest if light else ceiling)


class Mismatch:
    """The function δ(E) = θ_L - θ_R on one mesh. If the mesh has only its inner side, it is θ_L.

    Args:
        system: The radial system.
        mesh: The coarse nodes in ln r, for each side.
        parts: Into how many equal steps each coarse one is cut: a power of two.
        starts: The boundary conditions at the first node of each side.
        reference: The energy about which the steps are expanded.
        stretch: The factor on V, from `Window.stretch`.
        make_steps: The class of steps that suits the system.
    """

    def __init__(
        self,
        system: RadialDomain,
        mesh: Mesh,
        parts: int,
        starts: Callable[[Array], Start],
        reference: float,
        stretch: float,
        make_steps: Callable[..., Steps] = Steps,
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
        to_whole_blocks = -longest % 2**self.doublings
        nodes = np.full((len(mesh), longest + to_whole_blocks + 1), mesh[0][-1])
        for row, edges in zip(nodes, mesh, strict=True):
            row[: (len(edges) - 1) * parts + 1] = subdivide(edges, parts)
        self.steps = make_steps(system, nodes[:, :-1], nodes[:, 1:], reference, stretch)
        self.stretch = np.repeat([1, stretch], self.channels)[:, None]
        #: How many energies make up a CHUNK, and how many a BATCH.
        self.chunk, self.batch = (
            max(1, x // (nodes.size * self.channels**2)) for x in (CHUNK, BATCH)
        )

    def __call__(self, energies: Array) -> Array:
        """Return δ as [E, channel], in ascending order."""
        if len(energies) <= self.batch:
            return self._evaluate(energies)[0]
        return np.concatenate([self._evaluate(batch)[0] for batch in self._batches(energies)])

    def with_paths(self, energies: Array) -> tuple[Array, Array]:
        """Return δ as [E, channel], and the angles along the mesh as [E, node].

        Those are θ_L on the inner side, and θ_R plus the whole mismatch on the outer one. So their
        change with E runs from that of the inner boundary condition to about that of δ.
        """
        phases, paths = [], []
        for batch in self._batches(energies):
            delta, angles, turns = self._evaluate(batch)
            angles += 2 * np.pi * turns.cumsum(axis=0)
            angles[..., 1] += delta.sum(axis=1)
            phases.append(delta)
            paths.append(angles.swapaxes(0, 1).reshape(len(batch), -1))
        return np.concatenate(phases), np.concatenate(paths)

    def _batches(self, energies: Array) -> list[Array]:
        return [energies[i : i + self.batch] for i in range(0, len(energies), self.batch)]

    def count(self, energies: Array) -> Array:
        """Return the number of levels below each energy: the n ≥ 0 for which δ ≤ -nπ."""
        return (np.floor(-self(energies) / np.pi) + 1).sum(axis=1).astype(int)

    def _blocks(self, energies: Array) -> Array:
        """Return the transfer matrix of each block of steps, as [row, column, E, side, block]."""
        T = self.steps.matrices(energies)
        for _ in range(self.doublings):
            T = product(T[..., 1::2], T[..., ::2])
        return T

    def _evaluate(self, energies: Array) -> tuple[Array, Array, Array]:
        """Shoot from both ends to the well.

        Returns:
            The mismatch as [E, channel]. Then θ between -π and π, and the whole turns that it gains
            at each node, both as [node, E, side].
        """
        chunks = range(0, len(energies), self.chunk)
        T = np.concatenate([self._blocks(energies[i : i + self.chunk]) for i in chunks], axis=2)
        start = self.starts(energies)
        # (U, V) at the end of every block, as [node, E, side, row, column].
        by_block = np.ascontiguousarray(T.transpose(4, 0, 1, 2, 3)).transpose(0, 3, 4, 1, 2)
        fundamentals = propagate(by_block, start.fundamentals * self.stretch)
        angles = phase(fundamentals)
        # Where θ has wrapped around, it lags a whole turn behind what the block's matrix
        # predicts. The boundary condition has whole turns of its own.
        predicted = np.concatenate(
            [start.phases[None], angles[:-1] + _turning_angles(T).transpose(2, 0, 1)]
        )
        turns = np.rint((predicted - angles) / (2 * np.pi))
        signs = SIDES[: turns.shape[2]]
        total = angles[-1] @ signs + 2 * np.pi * (turns.sum(axis=0) @ signs)
        if self.channels == 1:
            return total[:, None], angles, turns
        splitting = _splitting(complex_form(orthonormalise(fundamentals[-1])), total)
        return (total[:, None] + splitting[:, None] * [-1, 1]) / 2, angles, turns


def _turning_angles(T: Array) -> Array:
    """Return the angle by which each transfer matrix turns a solution, to within π/2 a channel.

    That is arg det α, for the α of this module's docstring. In two channels it is taken as the sum
    of the arguments of α's two eigenvalues, as each of those is less than π and their sum need not
    be. T is as [row, column, ...].
    """
    if len(T) == 2:
        return np.arctan2(T[1, 0] - T[0, 1], T[0, 0] + T[1, 1])
    (a, b), (c, d) = T[:2, :2] + T[2:, 2:] + 1j * (T[2:, :2] - T[:2, 2:])
    root = np.sqrt((a - d) ** 2 + 4 * b * c)
    return np.angle(a + d + root) + np.angle(a + d - root)


def _splitting(Z: Array, total: Array) -> Array:
    """Return δ₁ - δ₀ for each energy, between 0 and π.

    Args:
        Z: U + iV with orthonormal columns, as [E, side, 2, 2]. It is unitary, and so W = Z Zᵀ.
        total: δ₀ + δ₁, as [E].
    """
    W = Z @ Z.swapaxes(-1, -2)
    S = W[:, 1].conj() @ W[:, 0] * np.exp(-1j * total)[:, None, None]
    # S has the eigenvalues exp(±i angle). The sine comes with all digits from its traceless part.
    sine = np.hypot(np.abs(S[:, 0, 0] - S[:, 1, 1]) / 2, np.abs(S[:, 0, 1]))
    return np.arctan2(sine, (S[:, 0, 0] + S[:, 1, 1]).real / 2)


def _wave_meshes(system: RadialSystem, window: Window) -> Iterator[Angles]:
    """Yield θ_L at the outer end as a function of E, on ever finer meshes, for scattering."""

    def angles(mismatch: Mismatch, energies: Array) -> Array:
        return mismatch(energies)[:, 0]

    inner_side = shooting_mesh(system, window)[:1]
    reference, stretch = window.energies.floor, window.stretch()
    for halvings in WAVE_HALVINGS:
        # Each finer mesh also starts nearer to the axis, unless it starts on a wall.
        mesh = extended(system, inner_side, halvings)
        starts = window.starts(system, mesh)
        yield partial(angles, Mismatch(system, mesh, 2**halvings, starts, reference, stretch))


def _extrapolated_phases(phases: Array, change: Array, change_before: Array) -> tuple[Array, Array]:
    """Return the phases extrapolated to steps of zero length, and their errors.

    On the second mesh `change_before` is NaN, and nothing shows yet that the sixth order has set
    in. The whole change then counts as error, which is enough for a loose tolerance.
    """
    # At sixth order, each halving of the steps divides the change by GAIN.
    expected_phases = phases - change + change_before / GAIN
    best, error = extrapolated(phases, change, expected_phases)
    return best, np.where(np.isnan(change_before), np.abs(change) + LARGEST_FIRST_CHANGE, error)


WAVE_SOLVER = WaveSolver("pruefer", _wave_meshes, _extrapolated_phases)
