"""The paper's vortex: one complex scalar and one gauge field, in units e = η = 1."""

from functools import partial

import numpy as np

from vortex_spectra.backgrounds.strings.model import Model


def potential(beta: float, X: np.ndarray) -> np.ndarray:
    return beta / 4 * (X * X - 1) ** 2


def model(beta: float, winding: int) -> Model:
    return Model(
        "vortex",
        {"beta": beta, "winding": winding},
        partial(potential, beta),
        vacuum=np.ones(1),
        windings=np.array([winding]),
        charges=np.ones((1, 1)),
    )
