"""The string of a U(n) theory with n flavours, whose Higgs matrix is diag(X exp(iφ), Y/√k, …).

Here n is `colours` and k = n - 1. g is the mass of the SU(n) bosons over that of the U(1) boson.
"""

from functools import partial

import numpy as np

from vortex_spectra.backgrounds.strings.model import Model


def potential(
    n: int, beta: float, beta_2: float, g: float, X: np.ndarray, Y: np.ndarray
) -> np.ndarray:
    """Return V, which has a term for the trace and one for the traceless part."""
    trace, traceless = X * X + Y * Y - n, X * X - Y * Y / (n - 1)
    return (beta * trace**2 + beta_2 * g * g * (n - 1) * traceless**2) / (4 * n)


def model(colours: int, beta: float, beta_2: float, g: float) -> Model:
    """Return the model of two scalars, of which only X winds, under two gauge fields."""
    n, k = colours, colours - 1
    return Model(
        "un_string",
        {"colours": colours, "beta": beta, "beta_2": beta_2, "g": g},
        partial(potential, n, beta, beta_2, g),
        vacuum=np.sqrt([1, k]),
        windings=np.array([1, 0]),
        charges=np.array([[1, g * np.sqrt(k)], [1, -g / np.sqrt(k)]]) / np.sqrt(n),
    )
