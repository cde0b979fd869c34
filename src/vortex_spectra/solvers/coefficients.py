"""The coefficients of the radial system at some radii, and the matrices that they form.

    U' = -B U + ε₊ V        V' = B V - ε₋ U        ε± = (E - vector)/N ± m

B holds the trap and the centrifugal barrier, m is the mass, `vector` the potential energy and N the
lapse. With two channels, which are two coupled pairs (U, V), B is a symmetric 2×2 matrix.
"""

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
        """Return the coefficients with B and `vector` reversed, whose levels are -E."""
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


def dirac_generator(
    coefficients: Coefficients, reference: float, stretch: float = 1, B_slope: Array | None = None
) -> Array:
    """Return the matrix [[-B, ε₊], [-ε₋, B]] as [entry, power of E - reference, *shape of r].

    In one channel the entries are the two of the first row and then -ε₋. In two channels they are
    all sixteen, row by row. The powers are 0 and 1.

    Args:
        coefficients: Those of the radial system at some radii.
        reference: The energy about which it is expanded.
        stretch: The matrix acts on U, and on this factor times V.
        B_slope: dB/dE, if B holds the energy.
    """
    B, m, vector, N = coefficients
    local, inverse = (reference - vector) / N, 1 / N
    upper = [(local + m) / stretch, inverse / stretch]
    lower = [-(local - m) * stretch, -inverse * stretch]
    A = np.zeros((3 if len(B) == 1 else 16, 2, *m.shape))
    B_terms = [B] if B_slope is None else [B, B_slope]
    if len(B) == 1:
        A[1], A[2] = upper, lower
        for power, term in enumerate(B_terms):
            A[0, power] = -term[0, 0]
    else:
        blocks = A.reshape(4, 4, *A.shape[1:])
        blocks[0, 2] = blocks[1, 3] = upper
        blocks[2, 0] = blocks[3, 1] = lower
        for power, term in enumerate(B_terms):
            blocks[:2, :2, power], blocks[2:, 2:, power] = -term, term
    return A
