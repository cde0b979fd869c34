"""Infer how a table was rounded, from its values alone, so that every file format agrees."""

import numpy as np

from vortex_spectra.arrays import Array

#: The relative rounding of a value that was computed in double precision.
DOUBLE_ROUNDING = 4e-16
#: And of one that was stored in single precision.
SINGLE_ROUNDING = 6e-8
#: A value with more digits than this is taken to be unrounded.
MAX_DIGITS = 14


def rounding_errors(values: Array) -> Array:
    """Return the largest rounding error of each N and L, as [N or L, row].

    Args:
        values: The table, as [r or N or L, row].
    """
    r, N, L = values
    r_error, N_error, L_error = _half_last_place(r), _half_last_place(N), _half_last_place(L)
    # An r with at least two decimals fewer than L is an exact grid. Otherwise its error adds.
    L_error = L_error + np.where(r_error < 11 * L_error, r_error, 0.0)
    is_exact_cone = np.allclose(L * r[-1], r * L[-1], rtol=1e-14, atol=0)
    if is_exact_cone:
        L_error = DOUBLE_ROUNDING * L
    if np.ptp(N) == 0:
        # A constant shows no digits of its own, so it gets those of an L of the same size.
        N_error = np.minimum(N_error, np.interp(N[0], np.maximum.accumulate(L), L_error))
    return np.array([N_error, L_error])


def _half_last_place(column: Array) -> Array:
    """Return half a unit of each value's last digit.

    The column may have a fixed number of decimals or of significant digits, or single precision.
    """
    size = np.maximum(np.abs(column), np.abs(column[column != 0]).min())
    error = DOUBLE_ROUNDING * size
    # The place of the leading digit: one for all if the decimals are fixed, or else each value's.
    common_place, own_places = (10.0 ** np.floor(np.log10(x)) for x in (size.max(), size))
    for leading_place in (common_place, own_places):
        for digits in range(MAX_DIGITS):
            unit = leading_place / 10.0**digits
            remainders = np.abs(column - np.round(column / unit) * unit)
            if (remainders <= 2 * DOUBLE_ROUNDING * size).all():
                error = np.maximum(error, unit / 2)
                break
    with np.errstate(over="ignore"):
        if (column.astype(np.float32) == column).all():
            error = np.maximum(error, SINGLE_ROUNDING * size)
    return np.asarray(error)
