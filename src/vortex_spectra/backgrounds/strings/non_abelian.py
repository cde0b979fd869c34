"""The named non-Abelian strings, each reduced to a `Model` of two real profiles X and Y.

`su2_string` and `un_string` in `calls.py` describe the couplings. Each potential takes them first,
and then arrays of the two profiles.
"""

from functools import partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.model import Model


def su2_model(beta: float, beta_2: float, mixing: float, ratio: float, winding: int) -> Model:
    """Return the SU(2) string of two orthogonal Higgs triplets, with the vacuum values 1 and ratio.

    Both wind alike, under one gauge field.
    """
    return Model(
        "su2_string",
        {"beta": beta, "beta_2": beta_2, "mixing": mixing, "ratio": ratio, "winding": winding},
        partial(_su2_potential, beta, beta_2, mixing, ratio),
        vacuum=np.array([1, ratio]),
        windings=np.array([winding, winding]),
        charges=np.ones((2, 1)),
    )


def _su2_potential(
    beta: float, beta_2: float, mixing: float, ratio: float, X: Array, Y: Array
) -> Array:
    """Return V, which is quadratic in the departures x and y of X² and Y² from the vacuum."""
    x, y = X * X - 1, Y * Y - ratio**2
    return beta / 4 * x * x + beta_2 / 4 * y * y + mixing / 2 * x * y


def un_model(colours: int, beta: float, beta_2: float, g: float) -> Model:
    """Return the string of a U(n) theory with n = `colours` flavours.

    With k = n - 1 its Higgs matrix is diag(X exp(iφ), Y/√k, …), so only X winds. There are two
    gauge fields, and g is the mass of the SU(n) bosons over that of the U(1) boson.
    """
    n, k = colours, colours - 1
    return Model(
        "un_string",
        {"colours": colours, "beta": beta, "beta_2": beta_2, "g": g},
        partial(_un_potential, n, beta, beta_2, g),
        vacuum=np.sqrt([1, k]),
        windings=np.array([1, 0]),
        charges=np.array([[1, g * np.sqrt(k)], [1, -g / np.sqrt(k)]]) / np.sqrt(n),
    )


def _un_potential(n: int, beta: float, beta_2: float, g: float, X: Array, Y: Array) -> Array:
    """Return V, from the U(1) and the SU(n) part of ΦΦ† - 1, where Φ is the Higgs matrix."""
    trace, traceless = X * X + Y * Y - n, X * X - Y * Y / (n - 1)
    return (beta * trace**2 + beta_2 * g * g * (n - 1) * traceless**2) / (4 * n)
