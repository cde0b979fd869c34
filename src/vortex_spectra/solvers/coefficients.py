"""The coefficients of the radial system at some radii."""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array


class Coefficients(NamedTuple):
    """The coefficients of Eq. (25) at some radii.

    m, vector and N have the shape of r. B has two more axes in front, for its row and its column,
    also where there is only one channel.
    """

    B: Array
    m: Array
    vector: Array
    N: Array

    def mirrored(self) -> "Coefficients":
        """Return those of the mirror image, whose levels are -E. `system.py` defines it."""
        return Coefficients(-self.B, self.m, -self.vector, self.N)


def eigenvalues(B: Array) -> Array:
    """Return the eigenvalues of B in descending order, as [channel, ...]."""
    if len(B) == 1:
        return B[0]
    mean, spread = (B[0, 0] + B[1, 1]) / 2, np.hypot((B[0, 0] - B[1, 1]) / 2, B[0, 1])
    return np.array([mean + spread, mean - spread])


def eigenvectors(B: Array) -> Array:
    """Return the eigenvectors of a 2×2 B as [row, channel, ...], in the order of `eigenvalues`."""
    angle = np.arctan2(2 * B[0, 1], B[0, 0] - B[1, 1]) / 2
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
