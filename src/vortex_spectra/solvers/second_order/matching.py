"""The Wronskian of the regular and the decaying solution, and their nodes (the paper's Sec. V C).

`solvers/system.py` defines U, V, B and ε± = (E - vector)/N ± m. Meshes are in t = ln r, and θ is
the Pruefer angle, with tan θ = V/U. The matching radius is the bottom of the deepest well.

**The Wronskian.** U_L is regular on the axis and U_R decays far away. At a level they are the same
function, and at the matching radius the paper's Eq. (54) vanishes:

    M_U = (U_L U_R' - U_L' U_R) / [√(U_L² + U_L'²) √(U_R² + U_R'²)]

Ours has the same zeros, and differs from it in two ways:

    S = (Ũ_L U_R - U_L Ũ_R) / [√(U_L² + Ũ_L²) √(U_R² + Ũ_R²)],     Ũ = ℓ U'

1. M_U adds U² to U'², and so depends on the unit of length. For a narrow state it stays near zero
   between the levels too. We measure U' in a length ℓ near the local wavelength over 2π. S is then
   nearly a sine of E, which suits the root finder.
2. The sign is the opposite one. With it, S = sin(ϑ_L - ϑ_R) for the angles ϑ of (U, Ũ), like the
   mismatch of Eq. (53).

So M_U = -S for ℓ = 1. Where the coupled pair is solved, a multiple of V takes the place of Ũ. In
two channels S is the determinant of a 2×2 matrix.

**The count.** A zero of S does not say which level it is. Sturm's theorem does. Write R = V U⁻¹,
which is tan θ in one channel. As E rises, a level is passed each time that U gains a node on either
side, or an eigenvalue of R_L - R_R falls below zero.

A panel takes U to T₁₁ U + T₁₂ V. In one channel it holds a node if U changes its sign. In two, the
nodes of det U are the negative eigenvalues of U_startᵀ T₁₂⁻¹ U_end, less those of T₁₂. The second
term is zero while ε₊ > 0, and counts a node backwards where ε₊ < 0 turns θ the other way.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial, reduce

import numpy as np

from vortex_spectra.arrays import Array, adjugate, determinant, gauss_legendre, subdivide
from vortex_spectra.solvers.ends import Start
from vortex_spectra.solvers.fundamental import orthonormalise, phase, propagate
from vortex_spectra.solvers.interface import Angles, WaveSolver
from vortex_spectra.solvers.second_order.equations import Decoupled, Pair, regular_above
from vortex_spectra.solvers.second_order.panels import ORDER
from vortex_spectra.solvers.starts import Mesh, extended
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import Window

#: The largest phase in one panel. Below π, no node escapes the count.
PHASE = 2.2
#: The panels for each unit of ln r where the system is calm.
LEAST_DENSITY = 0.25
#: The further panels for each unit of ln r, for the change of the coefficients themselves. They
#: thin out as √r inside the problem's shortest length, where the coefficients are nearly powers.
CORE_DENSITY = 0.9
#: The collocation of this many panels times energies fits the processor's cache.
CHUNK = 2**10
#: This many panels times energies are propagated at once, which bounds the memory.
BATCH = 2**16
#: How often the coarsest panels are halved for a scattered wave, in turn.
WAVE_HALVINGS = range(7)

#: Takes energies, and returns S and the number of levels below each, as `Matching` does.
Wronskian = Callable[..., tuple[Array, Array]]


def panel_edges(system: RadialSystem, window: Window) -> Mesh:
    """Return the coarsest edges in ln r, from the axis and from outside, each up to the well."""
    density = LEAST_DENSITY + window.log_rate() / PHASE
    density += CORE_DENSITY * np.sqrt(window.scaled_radii(system.core_radius))
    return window.log_edges(density, system.breakpoints)


class Matchings:
    """Makes the Wronskian for any number of halvings of the panels.

    That function sends each energy to the second-order equation or to the coupled pair, as
    `regular_above` decides.
    """

    def __init__(self, system: RadialSystem, window: Window) -> None:
        self._make = partial(Matching, system, window)
        self._mesh = cache(partial(extended, system, panel_edges(system, window)))
        self._switch = cache(lambda halvings: regular_above(system, window, self._mesh(halvings)))

    def __call__(self, halvings: int) -> Wronskian:
        matching = cache(partial(self._make, self._mesh(halvings), halvings))
        # Each halving also moves the mesh's ends outwards. The first two meshes are always
        # needed, so both take the switch of the second, which covers the first.
        switch = self._switch(max(halvings, 1))
        if np.isinf(switch):
            # One equation serves all energies: the decoupled one for -∞, and the pair for +∞.
            return matching(switch < 0)

        def either(energies: Array, count: bool = True) -> tuple[Array, Array]:
            values, counts = np.empty(len(energies)), np.empty(len(energies), int)
            for decoupled in (False, True):
                chosen = (energies >= switch) == decoupled
                if chosen.any():
                    values[chosen], node_counts = matching(decoupled)(energies[chosen], count)
                    counts[chosen] = node_counts if count else 0
            return values, counts

        return either


class Matching:
    """The Wronskian S of Eq. (54), and Sturm's count, on one mesh.

    Args:
        system: The radial system.
        window: Where the states live.
        edges: The edges of the coarse panels in ln r, from each end to the matching radius.
        halvings: How often each of those panels is halved.
        decoupled: Whether to solve Eq. (33) for U, and not the coupled pair.
    """

    def __init__(
        self,
        system: RadialSystem,
        window: Window,
        edges: Mesh,
        halvings: int,
        decoupled: bool,
    ) -> None:
        inner, outer = (subdivide(side, 2**halvings) for side in edges)
        starts = np.concatenate([inner[:-1], outer[:-1]])
        h = np.concatenate([inner[1:], outer[1:]]) - starts
        r = np.exp(starts[:, None] + h[:, None] * gauss_legendre(ORDER)[0])
        self.equation = (Decoupled if decoupled else Pair)(system, r, h)
        #: `sizes` are the numbers of panels on the inner and on the outer side.
        self.sizes, self.channels = (len(inner) - 1, len(outer) - 1), system.channels
        self.starts = window.starts(system, (inner, outer))
        #: The factor that turns V, or dU/dt = r U', into the Ũ of the Wronskian.
        self.unit = window.stretch()
        if decoupled:
            # ℓ = √3/p, as the wanted levels have on average a smaller wavenumber than the largest.
            self.unit = np.sqrt(3) / (window.wavenumber * window.r[window.well])
        self.chunk, self.batch = (max(1, x // (len(h) * self.channels**2)) for x in (CHUNK, BATCH))

    def __call__(self, energies: Array, count: bool = True) -> tuple[Array, Array]:
        """Return the normalised Wronskian and, if asked, the number of levels below each energy."""
        if len(energies) <= self.batch:
            return self._evaluate(energies, count)
        starts = range(0, len(energies), self.batch)
        batches = [self._evaluate(energies[i : i + self.batch], count) for i in starts]
        wronskians, counts = map(np.concatenate, zip(*batches, strict=True))
        return wronskians, counts

    def inner_angles(self, energies: Array, stretch: float) -> Array:
        """Return the angle of (U, stretch × V) of one channel, at the end of the inner side.

        It includes its whole turns, and has the shape [E]. This is for scattering, whose window
        is matched at its outer end, so that the inner side ends where the outer one starts.
        """
        batches = np.array_split(energies, -(-len(energies) // self.batch))
        return np.concatenate([self._inner_angles(batch, stretch) for batch in batches])

    def _inner_angles(self, energies: Array, stretch: float) -> Array:
        """Return `inner_angles` for one batch: the principal angle, less π for each node of U."""
        T, start, fundamentals = self._propagate(energies)
        U, V = fundamentals[-1, :, 0, :, 0].T
        if isinstance(self.equation, Decoupled):
            B, m, vector, N = (x[..., 1].item() for x in self.starts.coefficients)
            V = (V / self.starts.radii[1] + B * U) / ((energies - vector) / N + m)
        return np.arctan(stretch * V / U) - np.pi * self._nodes(T, start, fundamentals)[0]

    def _propagate(self, energies: Array) -> tuple[Array, Start, Array]:
        """Propagate the solutions from both ends to the matching radius.

        Returns:
            The transfer matrices as [panel, E, side, row, column], the boundary conditions, and the
            fundamental matrices as [edge, E, side, row, column].
        """
        size, (inner, outer) = self.channels, self.sizes
        chunks = (energies[i : i + self.chunk] for i in range(0, len(energies), self.chunk))
        panels = np.concatenate([*map(self.equation.matrices, chunks)]).swapaxes(0, 1)
        # Both sides are propagated at once. The shorter one waits at the well.
        T = np.empty((max(inner, outer), len(energies), 2, 2 * size, 2 * size))
        T[min(inner, outer) :] = np.eye(2 * size)
        T[:inner, :, 0], T[:outer, :, 1] = panels[:inner], panels[inner:]
        start = self.starts(energies)
        return T, start, propagate(T, self._in_equation_variables(start.fundamentals, energies))

    def _nodes(self, T: Array, start: Start, fundamentals: Array) -> list[Array]:
        """Return the number of nodes of U for each side, as [E].

        It includes the half turns with which the boundary condition starts, so that θ = arctan R -
        π × nodes at the matching radius.
        """
        size = self.channels
        U, T12 = fundamentals[..., :size, :], T[..., :size, size:]
        nodes = _negatives(U[:-1].mT, _inverse_like(T12), T[..., :size, :] @ fundamentals[:-1])
        nodes -= _negatives(T12)
        # Flip the first column in place where det U < 0, which leaves R as it is. Then count the
        # half turns by which each end's phase lies outside the principal branch of arctan R.
        start.fundamentals[..., 0] *= _sign(start.fundamentals[..., :size, :])[..., None]
        half_turns = np.rint((start.phases - phase(start.fundamentals)) / np.pi).astype(int)
        return [nodes[:n, :, i].sum(axis=0) - half_turns[:, i] for i, n in enumerate(self.sizes)]

    def _evaluate(self, energies: Array, count: bool) -> tuple[Array, Array]:
        """Return S for each energy and, if `count`, the number of levels below it."""
        size, (T, start, fundamentals) = self.channels, self._propagate(energies)
        last = fundamentals[-1].copy()
        last[..., size:, :] *= self.unit
        (U_L, V_L), (U_R, V_R) = (
            orthonormalise(last).reshape(-1, 2, 2, size, size).transpose(1, 2, 0, 3, 4)
        )
        # This is U_Lᵀ (R_L - R_R) U_R.
        S = V_L.mT @ U_R - U_L.mT @ V_R
        if not count:
            return determinant(S), np.empty(0)
        inner, outer = self._nodes(T, start, fundamentals)
        meeting = _negatives(_inverse_like(U_L.mT), S, _inverse_like(U_R))
        return determinant(S), inner - outer + meeting

    def _in_equation_variables(self, fundamentals: Array, energies: Array) -> Array:
        """Replace V by dU/dt = r (ε₊V - BU), if the equation is the decoupled one."""
        if not isinstance(self.equation, Decoupled):
            return fundamentals
        (B, m, vector, N), size = self.starts.coefficients, self.channels
        plus = ((energies[:, None] - vector) / N + m)[..., None, None]
        U, V = fundamentals[..., :size, :], fundamentals[..., size:, :]
        derivative = self.starts.radii[:, None, None] * (plus * V - B.transpose(2, 0, 1) @ U)
        return np.concatenate([U, derivative], axis=-2)


def _sign(matrices: Array) -> Array:
    """Return the sign of each determinant, with +1 for zero."""
    return np.where(determinant(matrices) < 0, -1.0, 1.0)


def _inverse_like(matrices: Array) -> Array:
    """Return a positive multiple of each inverse, which exists even for a singular matrix."""
    return np.asarray(adjugate(matrices) * _sign(matrices)[..., None, None])


def _negatives(*factors: Array) -> Array:
    """Count the negative eigenvalues of a product of 1×1 or 2×2 matrices.

    The sign of its determinant is taken from the factors, where rounding cannot flip it.
    """
    odd = reduce(np.logical_xor, [determinant(factor) < 0 for factor in factors])
    if factors[0].shape[-1] == 1:
        return odd.astype(int)
    whole = reduce(np.matmul, factors)
    # With a positive determinant, both eigenvalues have the sign of the trace.
    return np.where(odd, 1, np.where(whole[..., 0, 0] + whole[..., 1, 1] < 0, 2, 0))


def _wave_meshes(system: RadialSystem, window: Window) -> Iterator[Angles]:
    """Yield θ_L at the outer end as a function of E, on ever finer panels, for scattering."""
    coarsest = panel_edges(system, window)
    for halvings in WAVE_HALVINGS:
        edges = extended(system, coarsest, halvings)
        is_decoupled = regular_above(system, window, edges) == -np.inf
        matching = Matching(system, window, edges, halvings, is_decoupled)
        yield partial(matching.inner_angles, stretch=window.stretch())


def _last_phases(phases: Array, change: Array, change_before: Array) -> tuple[Array, Array]:
    """Return the phases as they are, with their last change as the error.

    At order 16 that change is nearly all the error of the mesh before.
    """
    return phases, np.abs(change)


WAVE_SOLVER = WaveSolver("second_order", _wave_meshes, _last_phases)
