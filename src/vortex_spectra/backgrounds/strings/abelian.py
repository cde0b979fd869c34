"""The paper's vortex: one complex scalar and one gauge field, in units e = η = 1."""

import numpy as np

from vortex_spectra.backgrounds.strings.model import Model


def model(beta: float, winding: int) -> Model:
    return Model(
        "vortex",
        {"beta": beta, "winding": winding},
        potential=lambda X: beta / 4 * (X * X - 1) ** 2,
        vacuum=np.ones(1),
        windings=np.array([winding]),
        charges=np.ones((1, 1)),
    )
