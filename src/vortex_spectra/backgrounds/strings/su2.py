"""An SU(2) string of two orthogonal Higgs triplets, with the vacuum values 1 and q = `ratio`."""

from functools import partial

import numpy as np

from vortex_spectra.backgrounds.strings.model import Model


def potential(
    beta: float, beta_2: float, mixing: float, ratio: float, X: np.ndarray, Y: np.ndarray
) -> np.ndarray:
    """Return V for the profiles X and Y of the two triplets."""
    x, y = X * X - 1, Y * Y - ratio**2
    return beta / 4 * x * x + beta_2 / 4 * y * y + mixing / 2 * x * y


def model(beta: float, beta_2: float, mixing: float, ratio: float, winding: int) -> Model:
    """Return the model of two scalars that wind alike, under one gauge field."""
    return Model(
        "su2_string",
        {"beta": beta, "beta_2": beta_2, "mixing": mixing, "ratio": ratio, "winding": winding},
        partial(potential, beta, beta_2, mixing, ratio),
        vacuum=np.array([1, ratio]),
        windings=np.array([winding, winding]),
        charges=np.ones((2, 1)),
    )
