"""Propagate the fundamental matrix of the solutions that one end admits.

A channel is one pair (U, V) of a state's upper and lower component, which obey the linear equations
of `system.py`. A *transfer matrix* takes all the components across one step of a mesh.

With k channels the radial system has 2k independent solutions, of which each end admits k. Their
fundamental matrix has a column for each, with the k rows of U above the k rows of V. In one
channel it is simply the column (U, V). Arrays of such matrices are called `fundamentals`, and have
the rows and the columns as their last two axes.

Only the space that the columns span matters for a level. So a column may be rescaled, or have a
multiple of the other added to it.
"""

from functools import partial

import numpy as np

from vortex_spectra.arrays import Array, determinant

#: A solution needs rescaling only to keep it from overflowing.
RESCALE_EVERY = 16
#: Below this many entries `matmul` is faster, as it starts sooner. Above, `einsum` is.
FEW_ENTRIES = 200


def propagate(matrices: Array, start: Array) -> Array:
    """Multiply a fundamental matrix by each transfer matrix of a chain in turn.

    In a barrier two solutions would both turn towards the one that grows faster, and the plane that
    they span would be lost to rounding. So they are made orthogonal at every other node, by Gram
    and Schmidt's method, which keeps the plane and its orientation.

    Args:
        matrices: The transfer matrices, as [step, ..., 2k, 2k].
        start: The fundamental matrix at the first node, as [..., 2k, k].

    Returns:
        The fundamental matrix at every node, as [node, ..., 2k, k].
    """
    # In memory the rows and columns come first, so that NumPy's inner loop is the long one.
    shape = len(matrices) + 1, *start.shape[-2:], *start.shape[:-2]
    fundamentals = np.empty(shape).transpose(0, *range(3, len(shape)), 1, 2)
    fundamentals[0] = start
    multiply = np.matmul if start.size < FEW_ENTRIES else partial(np.einsum, "...ij,...jk->...ik")
    has_two_columns = start.shape[-1] == 2
    for i, matrix in enumerate(matrices):
        fundamental = multiply(matrix, fundamentals[i], out=fundamentals[i + 1])
        if has_two_columns and i % 2:
            first, second = fundamental[..., 0], fundamental[..., 1]
            second -= (np.vecdot(first, second) / np.vecdot(first, first))[..., None] * first
        if i % RESCALE_EVERY == RESCALE_EVERY - 1:
            fundamental /= np.abs(fundamental).max(axis=-2, keepdims=True)
    return fundamentals


def orthonormalise(fundamentals: Array) -> Array:
    """Make the columns of each matrix orthonormal, in place, and return the array."""
    first = fundamentals[..., 0]
    first /= np.sqrt(np.vecdot(first, first))[..., None]
    if fundamentals.shape[-1] == 2:
        second = fundamentals[..., 1]
        second -= np.vecdot(first, second)[..., None] * first
        second /= np.sqrt(np.vecdot(second, second))[..., None]
    return fundamentals


def complex_form(fundamentals: Array) -> Array:
    """Return Z = U + iV as [..., k, k]. In one channel that is R exp(iθ), by Eq. (51)."""
    channels = fundamentals.shape[-1]
    return np.asarray(fundamentals[..., :channels, :] + 1j * fundamentals[..., channels:, :])


def phase(fundamentals: Array) -> Array:
    """Return arg det Z, between -π and π.

    In one channel this is the Pruefer angle θ of Eq. (51), U = R cos θ and V = R sin θ. In two it
    is the sum of the two channels' angles.
    """
    if fundamentals.shape[-1] == 1:
        return np.arctan2(fundamentals[..., 1, 0], fundamentals[..., 0, 0])
    return np.angle(determinant(complex_form(fundamentals)))
