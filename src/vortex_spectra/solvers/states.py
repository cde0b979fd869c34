"""The normalised states of given levels, from Magnus steps.

`sweep.py` propagates the solutions of both ends across the whole mesh. A *join* glues one solution
of each end together at a node. Its *miss* is the angle between the two there, and a *seamless* join
has a negligible miss. Levels that lie too close for rounding to separate their states form a
cluster. Its states come from different joins, and are then made orthonormal.

U and V are the upper and the lower component of the radial system in `solvers/system.py`. Each has
one entry for each of its one or two channels. N is the lapse, and the norm is ∫(U² + V²)/N dr.
"""

import math
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.ends import Axis
from vortex_spectra.solvers.pruefer.phase import (
    CHUNK,
    MOST_DOUBLINGS,
    Mismatch,
    reference_energy,
    shooting_mesh,
)
from vortex_spectra.solvers.pruefer.roots import find_roots, half_widths
from vortex_spectra.solvers.pruefer.steps import Steps
from vortex_spectra.solvers.starts import extended
from vortex_spectra.solvers.sweep import Joins, Sweep
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: Boole's rule, over each block of four equal steps.
BOOLE = np.array([7, 32, 12, 32, 7]) / 90
#: Levels closer than this fraction of the typical spacing form a cluster.
CLOSE = 1e-3
#: For a mean value, each step of the coarsest mesh is cut into this many parts.
COARSE_PARTS = 4
#: For a wave function, into this many.
FINE_PARTS = 8
#: To tell the levels of a cluster apart, into this many.
CLUSTER_PARTS = 16
#: The most joins that are tried for one state of a cluster.
MOST_JOINS = 200
#: The transfer matrices of one sweep have at most about this many entries, which bounds the memory.
MOST_ENTRIES = 2**22
#: A level is solved again on the states' mesh if its state may hold more than this of another.
NEGLIGIBLE_MIXING = 1e-10
#: The relative half width of the pair of energies that first brackets a level on the states' mesh.
WIDE_PAIR = 1e-9
#: If the mismatch changes by less than this across that pair, the secant is exact to rounding.
STRAIGHT_PHASE = 1e-5
#: Of two channels the second sets a state's sign only if it is this much larger than the first.
TIE = 1.01
#: Levels closer than this, relatively, are one degenerate level.
DEGENERATE = 1e-12
#: The fractions of the way to the window's bounds at which a neighbouring level is sought.
PROBES = np.array([0.2, 0.03, 1e-3, 1e-5, 1e-7, 1e-10])
#: `States.at` takes this many radii at once, which bounds the memory.
RADII_AT_ONCE = 20_000
#: A candidate is no new state if less than this fraction of its norm lies outside the earlier ones.
LEAST_NOVELTY = 1e-6


def clusters(window: Window, energies: Array) -> list[Array]:
    """Split the indices of ascending levels into groups of nearly equal energy."""
    if not len(energies):
        return []
    # Levels within 1e-9 of each other, relatively, always form a cluster.
    # Near a continuum the levels crowd, in proportion to their distance from the ceiling.
    spacing = (window.energies.ceiling - energies[1:]) / np.arange(len(energies) + 1, 2, -1)
    apart = np.diff(energies) > np.maximum(CLOSE * spacing, 1e-9 * window.scale(energies[1:]))
    return np.split(np.arange(len(energies)), np.flatnonzero(apart) + 1)


def least_parts(window: Window, levels: Levels) -> int:
    """Return the coarsest mesh that serves for the wave functions of these levels."""
    return CLUSTER_PARTS if len(clusters(window, levels.energy)) < len(levels.n) else FINE_PARTS


class States:
    """The orthonormal states of some levels.

    Args:
        system: The radial system.
        window: Where the states live.
        levels: Consecutive levels of the system.
        parts: Into how many equal steps each coarse one is cut: a power of two, from 4.
        isolation: The attribute of that name, if a coarser mesh has found it already.

    Attributes:
        spinors: U of each channel and then V of each, as [level, component, node].
        t, r, dr, N: At each node ln r, the radius, the weight for ∫ dr, and the lapse.
        energies: The energy at which each state was shot, as [level].
        detuning: How far that energy lies from the root of the mismatch on this mesh, as [level].
        isolation: A lower bound on each level's distance from any other, solved here or not, as
            [level]. A state holds about `detuning / isolation` of its neighbours. It is found
            only if `parts` exceeds COARSE_PARTS.
    """

    def __init__(
        self,
        system: RadialSystem,
        window: Window,
        levels: Levels,
        parts: int,
        isolation: Array | None = None,
    ) -> None:
        self.system, self.window, self.n = system, window, levels.n
        self.reference, self._stretch = reference_energy(window), window.stretch()
        self.energies, groups = levels.energy.copy(), clusters(window, levels.energy)
        self.parts = max(parts, CLUSTER_PARTS) if len(groups) < len(levels.n) else parts
        # A finer mesh is longer too, so two of them differ by the loss at the ends as well.
        halvings = (self.parts // COARSE_PARTS).bit_length() - 1
        self._mesh = inner, outer = extended(system, shooting_mesh(system, window), halvings)
        self._starts = window.starts(system, self._mesh)
        self.t = subdivide(np.append(inner, outer[-2::-1]), self.parts)
        self.r = np.exp(self.t)
        self.dr = self._quadrature()
        self.N = system.coefficients(self.r).N
        block = min(self.parts, 2 ** MOST_DOUBLINGS[system.channels])
        self._well = (len(inner) - 1) * self.parts // block
        start, stop = (x.reshape(-1, block).T for x in (self.t[:-1], self.t[1:]))
        steps = Steps(system, start, stop, self.reference, self._stretch)

        # A cluster's states can be told apart only at the exact roots on this mesh. The other
        # levels are mostly near enough to theirs, and for a mean value they always are.
        is_root = np.repeat([len(group) > 1 for group in groups], [len(group) for group in groups])
        self._move_to_roots(is_root)
        self.spinors, self.detuning = self._shoot_in_batches(steps, groups)
        if parts > COARSE_PARTS:
            self.isolation = self._isolation() if isolation is None else isolation
            is_mixed = ~is_root & ~(self.detuning < NEGLIGIBLE_MIXING * self.isolation)
            if is_mixed.any():
                self._move_to_roots(is_mixed)
                self.isolation = self._isolation()
                self.spinors, self.detuning = self._shoot_in_batches(steps, groups)
                is_root |= is_mixed
        self.detuning[is_root] = 0.0

    @cached_property
    def _mismatch(self) -> Mismatch:
        """The phase mismatch on the states' mesh."""
        return Mismatch(
            self.system, self._mesh, self.parts, self._starts, self.reference, self._stretch
        )

    def _move_to_roots(self, is_chosen: Array) -> None:
        """Replace the chosen energies by the roots of the mismatch on this mesh, to rounding."""
        if not is_chosen.any():
            return
        n, guesses = self.n[is_chosen], self.energies[is_chosen]
        with np.errstate(all="ignore"):
            roots, slopes = find_roots(self._mismatch, n, guesses, self.window, WIDE_PAIR)
            # Where the mismatch may not be linear across the pair, search again with the narrowest.
            change = -2 * slopes * half_widths(self.window, roots, WIDE_PAIR)
            is_curved = ~((change > 0) & (change < STRAIGHT_PHASE)) | (self.system.channels == 2)
            if is_curved.any():
                roots[is_curved] = find_roots(
                    self._mismatch, n[is_curved], roots[is_curved], self.window, 0
                )[0]
        self.energies[is_chosen] = roots

    def _quadrature(self) -> Array:
        """Return weights for ∫ dr. The first also covers the stretch from the axis."""
        weights = np.zeros_like(self.t)
        for i, weight in enumerate(BOOLE):
            weights[i::4][: len(self.t) // 4] += weight * np.diff(self.t[::4])
        if not self.system.inner.is_wall:
            weights[0] += 1 / (2 * self.system.inner.power + 1)
        return weights * self.r

    def _isolation(self) -> Array:
        """Return `isolation`. Beyond the first and the last level it counts levels at `PROBES`."""
        (first, last), bounds = self.energies[[0, -1]], self.window.energies
        below, above = (first - bounds.floor) * PROBES, (bounds.ceiling - last) * PROBES
        with np.errstate(all="ignore"):
            counts = self._mismatch.count(np.append(first - below, last + above)).reshape(2, -1)
        clear = counts == [[self.n[0]], [self.n[-1] + 1]]
        ends = np.where(clear, [below, above], 0).max(axis=1)
        # Nothing lies between level 0 and the floor, however near that is.
        steps = np.concatenate(
            [ends[:1] if self.n[0] else [np.inf], np.diff(self.energies), ends[1:]]
        )
        return np.abs(np.minimum(steps[1:], steps[:-1]))

    def probabilities(self) -> Array:
        """Return the fraction of each state at each node, as [level, component, node]."""
        return self.spinors**2 * (self.dr / self.N)

    def at(self, index: int, r: Array) -> Array:
        """Return one state as [component, r], by a step from the nearest node.

        Beyond the mesh it goes on with its powers on the axis, and with its last rate of decay.
        Behind a wall it is zero.
        """
        first, last, inner, outer = self.r[0], self.r[-1], self.system.inner, self.system.outer
        t, spinors = np.log(np.clip(r, first, last)), self.spinors[index]
        node = np.searchsorted((self.t[1:] + self.t[:-1]) / 2, t)
        values = np.empty((len(spinors), len(r)))
        for i in np.array_split(np.arange(len(r)), len(r) // RADII_AT_ONCE + 1) if len(r) else []:
            steps = Steps(self.system, self.t[node[i]], t[i], self.reference)
            T = _transfer_matrices(steps, self.energies[index, None])[:, :, 0]
            values[:, i] = (T * spinors[:, node[i]]).sum(axis=1)
        factors = ((r >= inner.radius) & (r <= outer.radius)).astype(float)
        with np.errstate(divide="ignore", invalid="ignore"):
            if isinstance(inner, Axis):
                # A component that vanishes on the axis has one more power of r.
                powers = np.where(inner.spinors == 0, inner.powers + 1, inner.powers).reshape(-1, 1)
                factors = factors * np.minimum(r / first, 1) ** powers
            if not outer.is_wall:
                B, m, vector, N = self.system.coefficients(self.r[-1:])
                local = (self.energies[index] - vector) / N
                rate = np.sqrt((eigenvalues(B) ** 2).min() + m**2 - local**2)
                factors = factors * np.exp(-rate * np.maximum(r - last, 0))
            return np.where(values == 0, 0.0, values * factors)

    def _shoot_in_batches(self, steps: Steps, groups: list[Array]) -> tuple[Array, Array]:
        """Return `spinors` and `detuning`, for as many clusters at a time as the memory allows."""
        entries = len(self.n) * len(self.t) * (2 * self.system.channels) ** 2
        batches = np.array_split(np.arange(len(groups)), 1 + entries // MOST_ENTRIES)
        results = [
            self._shoot(steps, [groups[i] for i in batch]) for batch in batches if len(batch)
        ]
        spinors, detuning = zip(*results, strict=True)
        return np.concatenate(spinors), np.concatenate(detuning)

    def _shoot(self, steps: Steps, groups: list[Array]) -> tuple[Array, Array]:
        """Return `spinors` and `detuning` for consecutive clusters, each an array of indices."""
        energies = self.energies[np.concatenate(groups)]
        scaling = np.repeat([1, self._stretch], self.system.channels)[:, None]
        start = self._starts(energies).fundamentals * scaling
        sweep = Sweep(_transfer_matrices(steps, energies), start, self._well)

        def normalised(joins: Joins) -> Array:
            spinors = sweep.solutions(joins)
            spinors /= scaling * np.abs(spinors[..., ::FINE_PARTS]).max(axis=(1, 2), keepdims=True)
            norms = np.sqrt(self._overlap(spinors, spinors))
            spinors *= (_leading_sign(spinors) / norms)[:, None, None]
            return spinors

        result = normalised(sweep.best_joins())
        # At the join, the Wronskian of the two sides is the detuning times the norm. It is also the
        # angle by which they miss, times the squared amplitude there, which is at most the peak.
        peak = ((scaling * result[..., ::FINE_PARTS]) ** 2).sum(axis=1).max(axis=1) / self._stretch
        detuning = sweep.misses[..., 0].min(axis=1) * peak
        clustered = [group - groups[0][0] for group in groups if len(group) > 1]
        if clustered:
            # The first level of a cluster keeps its best join. Each later level gets one candidate
            # state for each channel, from which the earlier states are projected out.
            later = np.concatenate([group[1:] for group in clustered])
            likeliest = np.split(normalised(sweep.best_of_each_rank(later)), len(later))
            candidates_of = dict(zip(later, likeliest, strict=True))
        for group in clustered:
            for level in group[1:]:
                candidates, earlier = candidates_of[level], result[group[0] : level]
                # The likeliest joins nearly always give a new state, unless the wells lie apart.
                if (self._overlap(candidates[:, None], earlier) ** 2).sum(axis=1).min() > 0.5:
                    candidates = normalised(sweep.seamless_joins(level, MOST_JOINS))
                result[level] = self._next_orthogonal(candidates, earlier)
            self._separate_channels(result, group, energies)
            result[group] *= _leading_sign(result[group])[:, None, None]
        return result, detuning

    def _overlap(self, first: Array, second: Array) -> Array:
        """Return ∫(U₁U₂ + V₁V₂)/N dr for spinors [..., component, node], which broadcast."""
        return np.asarray(np.einsum("...cn,...cn->...n", first, second) @ (self.dr / self.N))

    def _next_orthogonal(self, candidates: Array, earlier: Array) -> Array:
        """Return the best candidate that is new, less its overlap with the earlier states."""
        overlaps = self._overlap(candidates[:, None], earlier)
        novelty = 1 - (overlaps**2).sum(axis=1)
        best = int(np.argmax(novelty >= novelty.max() / 2))
        if not novelty[best] > LEAST_NOVELTY:
            raise np.linalg.LinAlgError("two of its states cannot be told apart")
        rest = candidates[best] - np.tensordot(overlaps[best], earlier, 1)
        return np.asarray(rest / np.sqrt(novelty[best]))

    def _separate_channels(self, spinors: Array, group: Array, energies: Array) -> None:
        """Rotate each degenerate pair in place, so that its first state is most in channel 0."""
        for i in group[:-1] if self.system.channels == 2 else []:
            if abs(energies[i + 1] - energies[i]) <= DEGENERATE * abs(energies[i]):
                pair = spinors[i : i + 2]
                second_channel = self._overlap(pair[:, None, 1::2], pair[:, 1::2])
                pair[:] = np.tensordot(np.linalg.eigh(second_channel)[1].T, pair, 1)


def _transfer_matrices(steps: Steps, energies: Array) -> Array:
    """Return the matrices of the steps with their true size, as [row, column, E, *steps.shape]."""
    size = 2 * steps.channels
    result = np.empty((size, size, len(energies), *steps.shape))
    chunk = max(1, CHUNK // (math.prod(steps.shape) * steps.channels**2))
    for first in range(0, len(energies), chunk):
        T = steps.matrices(energies[first : first + chunk])
        if steps.channels == 1:
            T /= np.sqrt(T[0, 0] * T[1, 1] - T[0, 1] * T[1, 0])
        result[:, :, first : first + chunk] = T
    return result


def _leading_sign(spinors: Array) -> Array:
    """Return the sign of the larger channel of U at the first node, or of V if U is zero there.

    Symmetry may make two channels equal. So the second must be larger by a hundredth to count.
    """
    first = spinors[:, :, 0].copy()
    if first.shape[1] == 4:
        first[:, 1::2] /= TIE
    # V then wins only where U is zero.
    first[:, first.shape[1] // 2 :] *= 1e-30
    return np.where(first[np.arange(len(first)), np.abs(first).argmax(axis=1)] < 0, -1.0, 1.0)
