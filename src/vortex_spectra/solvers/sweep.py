"""Propagate the solutions of both ends across a whole mesh, and join them into states.

`states.py` uses this at the energy of each level, where the two sides have a solution in common.
Each side is stable only while its solution grows, so they are joined at the node where they agree
best. The steps are multiplied in blocks. Only the pass from block to block is a loop in Python, and
all levels take it together.

A *side* is the set of solutions (U, V) that one end admits: one for each channel, as the columns of
a fundamental matrix. A *join* glues a solution of the inner side to one of the outer side at the
*edge* between two blocks. Its *miss* is the angle between the two there, which their Wronskian
measures. A *cluster* is a group of nearly degenerate levels, whose states need different joins.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, adjugate, determinant
from vortex_spectra.solvers.fundamental import orthonormalise, propagate
from vortex_spectra.solvers.pruefer.magnus import adjoint, product

#: In a cluster, the two sides may be joined at any node where they miss by less than this angle.
SEAMLESS_ANGLE = 1e-4
#: Among the joins that miss equally, the one nearest to the well wins by this much for each block.
TIE_BREAK = 1e-16
#: A solution is scaled down once it passes this size, far below where its square would overflow.
RESCALE_ABOVE = 1e60
#: Its size is checked after this many blocks, in each of which it grows by less than 1e14.
CHECK_SIZE_EVERY = 4


class Joins(NamedTuple):
    """Ways to join the two sides, as arrays of indices with one entry for each."""

    level: Array
    #: The edge of a block, counted from the inner end.
    edge: Array
    #: 0 for the pair of solutions that agrees best. In two channels, 1 is the other pair.
    rank: Array


class Sweep:
    """The solutions that each end admits, at the edges of all blocks.

    Args:
        steps: The transfer matrices, as [row, column, level, step within its block, block].
            They are overwritten.
        start: The fundamental matrices at the two ends, as [level, end, row, column].
        well: The edge at which the states most likely live.

    Attributes:
        misses: The angle by which the two sides fail to meet, as [level, edge, rank].
    """

    def __init__(self, steps: Array, start: Array, well: int) -> None:
        channels = start.shape[-1]
        for i in range(1, steps.shape[3]):
            steps[:, :, :, i] = product(steps[:, :, :, i], steps[:, :, :, i - 1])
        #: From the start of each block to the end of each of its steps.
        self._within_block = steps

        # Each side passes the blocks in its own order. Axes: block, level, side, row, column.
        outwards = steps[:, :, :, -1]
        blocks = np.stack([outwards, adjoint(outwards[..., ::-1])], axis=3)
        sizes = np.abs(blocks).max(axis=(0, 1))
        blocks = np.ascontiguousarray((blocks / sizes).transpose(4, 0, 1, 2, 3))
        blocks = blocks.transpose(0, 3, 4, 1, 2)
        #: As [edge, level, side, row, column]. Each side counts the edges from its own end.
        self._fundamentals = orthonormalise(propagate(blocks, orthonormalise(start)))

        # A block takes the orthonormal columns at one edge to those at the next, times `growth`.
        moved = np.einsum("...ij,...jk->...ik", blocks, self._fundamentals[:-1])
        growth = np.einsum("...ji,...jk->...ik", self._fundamentals[1:], moved)
        scale = determinant(growth) * sizes.transpose(2, 0, 1)
        #: Takes a combination of the orthonormal columns back by one block.
        self._inverse_growth = adjugate(growth) / scale[..., None, None]

        inner, outer = self._fundamentals[:, :, 0], self._fundamentals[::-1, :, 1]
        turned = np.concatenate([outer[..., channels:, :], -outer[..., :channels, :]], axis=-2)
        self._wronskians = np.einsum("elji,eljk->leik", inner, turned)
        # The misses are the singular values of the Wronskian, to within a factor of √2.
        largest = np.sqrt((self._wronskians**2).sum(axis=(-1, -2))) + 1e-300
        least = np.abs(determinant(self._wronskians)) / (largest if channels == 2 else 1)
        from_well = np.abs(np.arange(len(inner)) - well)[:, None]
        self.misses = np.stack([least, largest][:channels], axis=-1) + TIE_BREAK * from_well

    def best_joins(self) -> Joins:
        """Return for each level the join at which the two sides agree best."""
        levels = np.arange(len(self.misses))
        return Joins(levels, self.misses[..., 0].argmin(axis=1), np.zeros_like(levels))

    def seamless_joins(self, level: int, most: int) -> Joins:
        """Return about `most` of the nearly seamless joins of one level, the best first.

        They are spread evenly over all such joins, so as to reach every well and both ranks.
        """
        misses = self.misses[level]
        count = max((misses < SEAMLESS_ANGLE).sum(), 1)
        best_first = np.argsort(misses, axis=None)[: count : count // most + 1]
        edge, rank = np.unravel_index(best_first, misses.shape)
        return Joins(np.full_like(edge, level), edge, rank)

    def best_of_each_rank(self, levels: Array) -> Joins:
        """Return the best join of each rank for these levels, level by level.

        Where a rank has no seamless join, that of rank 0 stands in for it.
        """
        misses = self.misses[levels]
        edge = misses.argmin(axis=1)
        is_seamless = misses.min(axis=1) < SEAMLESS_ANGLE
        rank = np.where(is_seamless, np.arange(misses.shape[-1]), 0)
        edge = np.where(is_seamless, edge, edge[:, :1])
        return Joins(levels.repeat(misses.shape[-1]), edge.ravel(), rank.ravel())

    def solutions(self, joins: Joins) -> Array:
        """Return the solution of each join at every node, as [join, component, node]."""
        at_edges = self._at_edges(joins)
        is_each_level_once = np.array_equal(joins.level, np.arange(len(self.misses)))
        within = self._within_block if is_each_level_once else self._within_block[:, :, joins.level]
        inside = np.einsum("ijnsb,njb->nisb", within[:, :, :, :-1], at_edges[..., :-1])
        count, components, steps, blocks = inside.shape
        result = np.empty((count, components, (steps + 1) * blocks + 1))
        result[..., :: steps + 1] = at_edges
        for i in range(steps):
            result[..., i + 1 :: steps + 1] = inside[:, :, i]
        return result

    def _at_edges(self, joins: Joins) -> Array:
        """Return the solution of each join as [join, component, edge]."""
        level, edge, rank = joins
        last, rows, sides = len(self._fundamentals) - 1, np.arange(len(level)), [0, 1]
        # The singular vectors of the Wronskian say which combination of each side's columns fits.
        left, _, right = np.linalg.svd(self._wronskians[level, edge])
        combination = np.stack([left[rows, :, -1 - rank], right[rows, -1 - rank]], axis=1)
        joined_at = np.column_stack([edge, last - edge])
        meeting = self._fundamentals[joined_at, level[:, None], sides] @ combination[..., None]
        combination[:, 1] *= np.sign(np.vecdot(meeting[:, 0, :, 0], meeting[:, 1, :, 0]))[:, None]

        # From the join each side is followed back to its own end, the way in which it is stable.
        weights = np.zeros((last + 1, *combination.shape, 1))
        weights[joined_at, rows[:, None], sides] = combination[..., None]
        inverse_growth = self._inverse_growth[:, level]
        multiply = np.multiply if combination.shape[-1] == 1 else np.matmul
        for k in range(joined_at.max(), 0, -1):
            weights[k - 1] += multiply(inverse_growth[k - 1], weights[k])
            # An exact solution may be joined deep in its tail, and then grows on the way back.
            if k % CHECK_SIZE_EVERY == 0 and np.abs(weights[k - 1]).max() > RESCALE_ABOVE:
                weights /= np.abs(weights[k - 1]).max(axis=(1, 2, 3), keepdims=True, initial=1)
        inner, outer = np.einsum("ensij,ensj->snie", self._fundamentals[:, level], weights[..., 0])
        return np.where(np.arange(last + 1) <= edge[:, None, None], inner, outer[..., ::-1])
