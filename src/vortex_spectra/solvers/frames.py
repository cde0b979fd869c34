"""Carry a frame of solutions through a chain of transfer matrices."""

import numpy as np

from vortex_spectra.arrays import Array

#: A lone solution needs rescaling only to keep it from overflowing.
RESCALE_EVERY = 16


def carry(matrices: Array, start: Array) -> Array:
    """Return the frame at each node, as [node, ..., row, column], from `start` at the first.

    Two solutions would both turn towards the one that grows faster, and the plane that they
    span would be lost to rounding. So they are made orthonormal at each node, by Gram and
    Schmidt's method, which keeps the plane and its orientation.
    """
    frames = np.empty((len(matrices) + 1, *start.shape))
    frames[0] = start
    two = start.shape[-1] == 2
    for i, matrix in enumerate(matrices):
        frame = np.matmul(matrix, frames[i], out=frames[i + 1])
        if two:
            orthonormalise(frame)
        elif i % RESCALE_EVERY == RESCALE_EVERY - 1:
            frame /= np.abs(frame).max(axis=-2, keepdims=True)
    return frames


def orthonormalise(frames: Array) -> Array:
    """Work in place, and return the frames."""
    first = frames[..., 0]
    first /= np.sqrt(np.vecdot(first, first))[..., None]
    if frames.shape[-1] == 2:
        second = frames[..., 1]
        second -= np.vecdot(first, second)[..., None] * first
        second /= np.sqrt(np.vecdot(second, second))[..., None]
    return frames


def complex_form(frames: Array) -> Array:
    """Return Z = U + iV. The argument of its determinant is the frame's phase, less whole turns."""
    channels = frames.shape[-1]
    return np.asarray(frames[..., :channels, :] + 1j * frames[..., channels:, :])
