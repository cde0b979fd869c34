"""Propagate a fundamental of solutions through a chain of transfer matrices."""

import numpy as np

from vortex_spectra.arrays import Array, determinant

#: A solution needs rescaling only to keep it from overflowing.
RESCALE_EVERY = 16


def propagate(matrices: Array, start: Array) -> Array:
    """Return the fundamental at each node, as [node, ..., row, column], from `start` at the first.

    Two solutions would both turn towards the one that grows faster, and the plane that they
    span would be lost to rounding. So they are made orthogonal at every other node, by Gram and
    Schmidt's method, which keeps the plane and its orientation.
    """
    fundamentals = np.empty((len(matrices) + 1, *start.shape))
    fundamentals[0] = start
    two = start.shape[-1] == 2
    for i, matrix in enumerate(matrices):
        fundamental = np.matmul(matrix, fundamentals[i], out=fundamentals[i + 1])
        if two and i % 2:
            first, second = fundamental[..., 0], fundamental[..., 1]
            second -= (np.vecdot(first, second) / np.vecdot(first, first))[..., None] * first
        if i % RESCALE_EVERY == RESCALE_EVERY - 1:
            fundamental /= np.abs(fundamental).max(axis=-2, keepdims=True)
    return fundamentals


def orthonormalise(fundamentals: Array) -> Array:
    """Work in place, and return the fundamentals."""
    first = fundamentals[..., 0]
    first /= np.sqrt(np.vecdot(first, first))[..., None]
    if fundamentals.shape[-1] == 2:
        second = fundamentals[..., 1]
        second -= np.vecdot(first, second)[..., None] * first
        second /= np.sqrt(np.vecdot(second, second))[..., None]
    return fundamentals


def complex_form(fundamentals: Array) -> Array:
    """Return Z = U + iV."""
    channels = fundamentals.shape[-1]
    return np.asarray(fundamentals[..., :channels, :] + 1j * fundamentals[..., channels:, :])


def phase(fundamentals: Array) -> Array:
    """Return arg det Z, which is the sum of the channels' angles θ, less whole turns."""
    if fundamentals.shape[-1] == 1:
        return np.arctan2(fundamentals[..., 1, 0], fundamentals[..., 0, 0])
    return np.angle(determinant(complex_form(fundamentals)))
