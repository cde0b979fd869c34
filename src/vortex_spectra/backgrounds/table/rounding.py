"""Infer how a table was rounded, from its values alone, so that every file format agrees."""

import numpy as np

from vortex_spectra.arrays import Array

DOUBLE = 4e-16


def rounding_errors(values: Array) -> Array:
    """Return the largest rounding error of each N and L, given rows r, N and L.

    An r that is much rounder than L is taken to be exact. Otherwise its rounding adds to L's.
    """
    r, N, L = values
    lapse, circumference = _half_unit(N), _half_unit(L)
    radius = _half_unit(r)
    circumference = circumference + np.where(radius < 11 * circumference, radius, 0.0)
    if np.allclose(L * r[-1], r * L[-1], rtol=1e-14, atol=0):
        circumference = DOUBLE * L
    if np.ptp(N) == 0:
        # A constant shows no digits of its own, so it is taken to have as many as L.
        lapse = np.minimum(lapse, np.interp(N[0], np.maximum.accumulate(L), circumference))
    return np.array([lapse, circumference])


def _half_unit(column: Array) -> Array:
    """Return half of the last place, for fixed decimals, fixed digits or single precision."""
    size = np.maximum(np.abs(column), np.abs(column[column != 0]).min())
    error = DOUBLE * size
    for leading in (10.0 ** np.floor(np.log10(size.max())), 10.0 ** np.floor(np.log10(size))):
        for digits in range(14):
            unit = leading / 10.0**digits
            if (np.abs(column - np.round(column / unit) * unit) <= 2 * DOUBLE * size).all():
                error = np.maximum(error, unit / 2)
                break
    with np.errstate(over="ignore"):
        if (column.astype(np.float32) == column).all():
            error = np.maximum(error, 6e-8 * size)
    return np.asarray(error)
