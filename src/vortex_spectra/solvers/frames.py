"""Carry a frame of solutions through a chain of transfer matrices."""

import numpy as np

from vortex_spectra.arrays import Array, determinant

#: A solution needs rescaling only to keep it from overflowing.
RESCALE_EVERY = 16


def carry(matrices: Array, start: Array) -> Array:
    """Return the frame at each node, as [node, ..., row, column], from `start` at the first.

    Two solutions would both turn towards the one that grows faster, and the plane that they
    span would be lost to rounding. So they are made orthogonal at every other node, by Gram and
    Schmidt's method, which keeps the plane and its orientation.
    """
    frames = np.empty((len(matrices) + 1, *start.shape))
    frames[0] = start
    two = start.shape[-1] == 2
    for i, matrix in enumerate(matrices):
        frame = np.matmul(matrix, frames[i], out=frames[i + 1])
        if two and i % 2:
            first, second = frame[..., 0], frame[..., 1]
            second -= (np.vecdot(first, second) / np.vecdot(first, first))[..., None] * first
        if i % RESCALE_EVERY == RESCALE_EVERY - 1:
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
    """Return Z = U + iV."""
    channels = frames.shape[-1]
    return np.asarray(frames[..., :channels, :] + 1j * frames[..., channels:, :])


def phase(frames: Array) -> Array:
    """Return arg det Z, which is the sum of the channels' angles θ, less whole turns."""
    if frames.shape[-1] == 1:
        return np.arctan2(frames[..., 1, 0], frames[..., 0, 0])
    return np.angle(determinant(complex_form(frames)))
