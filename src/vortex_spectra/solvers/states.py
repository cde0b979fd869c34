"""The normalised states of given levels, from Magnus steps.

The solutions that each end admits are propagated across the whole mesh. At a level the two sides
have one solution in common, and they are joined at the node where they agree best. Levels that lie
too close for rounding to part them form a cluster. Its states are joined at different nodes, or in
different channels, and then made orthonormal.
"""

import numpy as np

from vortex_spectra.arrays import Array, adjugate, determinant, subdivide
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.ends import Axis
from vortex_spectra.solvers.fundamental import RESCALE_EVERY, orthonormalise, propagate
from vortex_spectra.solvers.pruefer.magnus import adjoint, product
from vortex_spectra.solvers.pruefer.phase import Mismatch, reference_energy, shooting_mesh
from vortex_spectra.solvers.pruefer.roots import find_roots
from vortex_spectra.solvers.pruefer.steps import Steps
from vortex_spectra.solvers.starts import extended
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
#: In a cluster, the two sides may be joined at any node where they miss by less than this angle.
CANDIDATE = 1e-4
#: This many of the best such nodes are tried before all the others.
FEW_CANDIDATES = 6
#: Memory grows with the levels times the steps, so the levels take turns at about this many.
MOST_VALUES = 50_000
#: Of two channels the second sets a state's sign only if it is this much larger than the first.
TIE = 1.01
#: Levels closer than this, relatively, are one degenerate level.
DEGENERATE = 1e-12
#: The fractions of the way to the window's bounds at which a neighbouring level is sought.
PROBES = np.array([0.2, 0.03, 1e-3, 1e-5, 1e-7, 1e-10])


def clusters(window: Window, energies: Array) -> list[Array]:
    """Split the indices of ascending levels into groups of nearly equal energy."""
    if not len(energies):
        return []
    # Near a continuum the levels crowd, in proportion to their distance from the ceiling.
    spacing = (window.energies.ceiling - energies[1:]) / np.arange(len(energies) + 1, 2, -1)
    apart = np.diff(energies) > np.maximum(CLOSE * spacing, 1e-9 * window.scale(energies[1:]))
    return np.split(np.arange(len(energies)), np.flatnonzero(apart) + 1)


def least_parts(window: Window, levels: Levels) -> int:
    """Return the coarsest mesh that serves for the wave functions of these levels."""
    return CLUSTER_PARTS if len(clusters(window, levels.energy)) < len(levels.n) else FINE_PARTS


class States:
    """Orthonormal states, with U and V as `spinors[level, component, node]` at the radii `r`."""

    def __init__(self, system: RadialSystem, window: Window, levels: Levels, parts: int) -> None:
        self.system, self.reference = system, reference_energy(window)
        self.energies, groups = levels.energy.copy(), clusters(window, levels.energy)
        # On its own mesh a level has no mismatch left to mix it with its neighbours. For a mean
        # value that matters only in a cluster.
        exact = [i for group in groups if parts > COARSE_PARTS or len(group) > 1 for i in group]
        parts = max(parts, CLUSTER_PARTS) if len(groups) < len(levels.n) else parts
        # A finer mesh is longer too, so two of them differ by the loss at the ends as well.
        mesh = extended(
            system, shooting_mesh(system, window), (parts // COARSE_PARTS).bit_length() - 1
        )
        self._starts, stretch = window.starts(system, mesh), window.stretch()
        self.window, self.n, self.parts = window, levels.n, parts
        if exact:
            self._mismatch = Mismatch(system, mesh, parts, self._starts, self.reference, stretch)
            with np.errstate(all="ignore"):
                self.energies[exact] = find_roots(
                    self._mismatch, levels.n[exact], levels.energy[exact], window, 0
                )[0]
        self.t = subdivide(np.append(mesh[0], mesh[1][-2::-1]), parts)
        self.r = np.exp(self.t)
        self.dr = self._quadrature()
        self.N = system.coefficients(self.r).N
        self._well = (len(mesh[0]) - 1) * parts // 4
        turns = np.array_split(
            np.arange(len(groups)), 1 + len(levels.n) * len(self.t) // MOST_VALUES
        )
        shots = [self._shoot([groups[i] for i in turn], stretch) for turn in turns if len(turn)]
        self.spinors = np.concatenate(shots)

    def _quadrature(self) -> Array:
        """Return weights for ∫ dr. The first also covers the stretch from the axis."""
        weights = np.zeros_like(self.t)
        for i, weight in enumerate(BOOLE):
            weights[i::4][: len(self.t) // 4] += weight * np.diff(self.t[::4])
        if not self.system.inner.is_fixed:
            weights[0] += 1 / (2 * self.system.inner.power + 1)
        return weights * self.r

    def isolation(self) -> Array:
        """Return a lower bound on each level's distance from any other, solved here or not."""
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
        for i in np.array_split(np.arange(len(r)), len(r) // 20_000 + 1) if len(r) else []:
            T = self._propagators(self.t[node[i]], t[i], self.energies[index, None])[:, :, 0]
            values[:, i] = (T * spinors[:, node[i]]).sum(axis=1)
        factors = ((r >= inner.radius) & (r <= outer.radius)).astype(float)
        with np.errstate(divide="ignore", invalid="ignore"):
            if isinstance(inner, Axis):
                # A component that vanishes on the axis has one more power of r.
                powers = np.where(inner.spinors == 0, inner.powers + 1, inner.powers).reshape(-1, 1)
                factors = factors * np.minimum(r / first, 1) ** powers
            if not outer.is_fixed:
                B, m, vector, N = self.system.coefficients(self.r[-1:])
                local = (self.energies[index] - vector) / N
                rate = np.sqrt((eigenvalues(B) ** 2).min() + m**2 - local**2)
                factors = factors * np.exp(-rate * np.maximum(r - last, 0))
            return np.where(values == 0, 0.0, values * factors)

    def _propagators(self, start: Array, stop: Array, energies: Array, stretch: float = 1) -> Array:
        """Return the transfer matrices as [row, column, E, step], with their true size."""
        T = Steps(self.system, start, stop, self.reference, stretch).matrices(energies)
        return T / np.sqrt(T[0, 0] * T[1, 1] - T[0, 1] * T[1, 0]) if len(T) == 2 else T

    def _shoot(self, groups: list[Array], stretch: float) -> Array:
        energies, size = self.energies[np.concatenate(groups)], self.system.channels
        steps = self._propagators(self.t[:-1], self.t[1:], energies, stretch)
        # From the start of each block to each of its nodes.
        partial = [steps[..., ::4]]
        for i in (1, 2, 3):
            partial.append(product(steps[..., i::4], partial[-1]))
        within = np.array(partial).transpose(3, 4, 0, 1, 2)
        scaling = np.repeat([1, stretch], size)[:, None]
        sweep = _Sweep(within[:, :, 3], self._starts(energies).fundamentals * scaling, self._well)

        def spinors(level: Array, join: Array, which: Array) -> Array:
            nodes = sweep.solutions(level, join, which)
            inside = (within[level, :, :3] @ nodes[:, :-1, None, :, None])[..., 0]
            rows = np.concatenate([nodes[:, :-1, None], inside], axis=2).reshape(
                len(level), -1, 2 * size
            )
            found = np.concatenate([rows, nodes[:, -1:]], axis=1).swapaxes(1, 2) / scaling
            found /= np.abs(found).max(axis=(1, 2), keepdims=True)
            return found / np.sqrt(self._overlap(found, found))[:, None, None]

        levels = np.arange(len(energies))
        result = spinors(levels, sweep.misses[..., 0].argmin(axis=1), 0 * levels)
        for group in (group - groups[0][0] for group in groups if len(group) > 1):
            for level in group[1:]:
                joins, earlier = sweep.candidates(level), result[group[0] : level]
                # One of the best few is nearly always new enough.
                candidates = spinors(*(x[:FEW_CANDIDATES] for x in joins))
                if (self._overlap(candidates[:, None], earlier) ** 2).sum(axis=1).min() > 0.5:
                    candidates = spinors(*joins)
                result[level] = self._next_orthogonal(candidates, earlier)
            self._part_channels(result, group, energies)
        return result * _leading_sign(result)[:, None, None]

    def _overlap(self, first: Array, second: Array) -> Array:
        return np.asarray((first * second).sum(axis=-2) @ (self.dr / self.N))

    def _next_orthogonal(self, candidates: Array, earlier: Array) -> Array:
        """Return the best candidate that is new, less its overlap with the earlier states."""
        overlaps = self._overlap(candidates[:, None], earlier)
        novelty = 1 - (overlaps**2).sum(axis=1)
        best = int(np.argmax(novelty >= novelty.max() / 2))
        if not novelty[best] > 1e-6:
            raise np.linalg.LinAlgError("two of its states cannot be told apart")
        rest = candidates[best] - np.tensordot(overlaps[best], earlier, 1)
        return np.asarray(rest / np.sqrt(novelty[best]))

    def _part_channels(self, spinors: Array, group: Array, energies: Array) -> None:
        """Turn each degenerate pair so that its first state lies most in the first channel."""
        for i in group[:-1] if self.system.channels == 2 else []:
            if abs(energies[i + 1] - energies[i]) <= DEGENERATE * abs(energies[i]):
                pair = spinors[i : i + 2]
                second_channel = self._overlap(pair[:, None, 1::2], pair[:, 1::2])
                pair[:] = np.tensordot(np.linalg.eigh(second_channel)[1].T, pair, 1)


class _Sweep:
    """The solutions from both ends, propagated across the whole mesh in blocks of four steps.

    The fundamental matrices are kept orthonormal. `shrinkage` holds the factors that undo their
    growth, and `misses` says by what angle the two sides fail to meet, as [E, node, channel].
    """

    def __init__(self, blocks: Array, start: Array, well: int) -> None:
        size = start.shape[-1]
        inverses = adjoint(blocks[:, ::-1].transpose(2, 3, 0, 1)).transpose(2, 3, 0, 1)
        T = np.stack([blocks, inverses], axis=2).swapaxes(0, 1)
        #: As [block, E, side, row, column], each side in its own order.
        self.fundamentals = orthonormalise(propagate(T, orthonormalise(start)))
        growth = self.fundamentals[1:].mT @ T @ self.fundamentals[:-1]
        self.shrinkage = adjugate(growth) / determinant(growth)[..., None, None]
        left, right = self.fundamentals[:, :, 0], self.fundamentals[::-1, :, 1]
        self.wronskians = (
            left.mT @ np.concatenate([right[..., size:, :], -right[..., :size, :]], -2)
        ).swapaxes(0, 1)
        #: The singular values of each Wronskian, the least first. Ties go to the well.
        norms = np.sqrt((self.wronskians**2).sum(axis=(-1, -2))) + 1e-300
        least = np.abs(determinant(self.wronskians)) / (norms if size == 2 else 1)
        distance = 1e-16 * np.abs(np.arange(len(left)) - well)[:, None]
        self.misses = np.stack([least, norms][:size], axis=-1) + distance

    def candidates(self, level: int) -> tuple[Array, Array, Array]:
        """Return the joins of one level that are nearly seamless, the best first."""
        misses = self.misses[level]
        order = np.argsort(misses, axis=None)[: max((misses < CANDIDATE).sum(), 1)]
        join, which = np.unravel_index(order[:: len(order) // 200 + 1], misses.shape)
        return np.full_like(join, level), join, which

    def solutions(self, level: Array, join: Array, which: Array) -> Array:
        """Return the solution for each join, as [join, block, component]."""
        last, rows = len(self.fundamentals) - 1, np.arange(len(level))
        left, _, right = np.linalg.svd(self.wronskians[level, join])
        seeds = np.stack([left[rows, :, -1 - which], right[rows, -1 - which]], axis=1)[..., None]
        starts = np.column_stack([join, last - join])
        # From the join each side is followed back to its own end, the way in which it is stable.
        weights = np.zeros((last + 1, *seeds.shape))
        weights[starts, rows[:, None], [0, 1]] = seeds
        at_join = (self.fundamentals[starts, level[:, None], [0, 1]] @ seeds)[..., 0]
        agreement = np.sign(np.vecdot(at_join[:, 0], at_join[:, 1]))[:, None]
        shrinkage = self.shrinkage[:, level]
        for k in range(starts.max(), 0, -1):
            weights[k - 1] += shrinkage[k - 1] @ weights[k]
            # An exact solution may be joined deep in its tail, and then grows on the way back.
            if k % RESCALE_EVERY == 0 and np.abs(weights[k - 1]).max() > 1e100:
                weights /= np.abs(weights[k - 1]).max(axis=(1, 2, 3), keepdims=True, initial=1)
        sides = (self.fundamentals[:, level] @ weights)[..., 0]
        inner, outer = sides[:, :, 0], sides[::-1, :, 1]
        inside = (np.arange(last + 1)[:, None] <= join)[..., None]
        return np.asarray(np.where(inside, inner, agreement * outer).swapaxes(0, 1))


def _leading_sign(spinors: Array) -> Array:
    """Return the sign of the larger channel of U at the first node, or of V if U is zero there.

    Symmetry may make two channels equal. So the second must be larger by a hundredth to count.
    """
    first = spinors[:, :, 0].copy()
    if first.shape[1] == 4:
        first[:, 1::2] /= TIE
    first[:, first.shape[1] // 2 :] *= 1e-30
    return np.where(first[np.arange(len(first)), np.abs(first).argmax(axis=1)] < 0, -1.0, 1.0)
