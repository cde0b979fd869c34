"""The paper's vortex: one complex scalar and one gauge field, Eq. (55), in units e = η = 1.

The Higgs field is X(r) exp(iνφ), and the gauge field A_φ = ν (1 - P(r)). N is the lapse and
2πL the circumference, β the self-coupling, ε the strength of gravity, and ρ the energy density. The
equations are

    X'' + (2N'/N + L'/L) X' = (β/2) X (X² - 1) + ν² P² X/L²                     (58)
    P'' + (2N'/N - L'/L) P' = 2 X² P                                            (59)
    N'' = -(ε/2) N T^φ_φ - N'²/(2N)                                             (60)
    L'' = -ε L ρ - L N''/N - N' L'/N                                            (61)
    ρ     = X'² + ν² P'²/(2L²) + ν² X² P²/L² + (β/4) (X² - 1)²                  (62)
    T^φ_φ = X'² - ν² P'²/(2L²) - ν² X² P²/L² + (β/4) (X² - 1)²                  (63)

with X = 0 and P = 1 on the axis, and X → 1 and P → 0 far away. The remaining Einstein equation,
Eq. (64), follows from these and serves as a check.

`equations.py` evaluates them in a form for any number of fields. For the model below, its X₁ is X,
its Q₁ is P, its w₁ is νP, and its charge e₁₁ is 1.
"""

from functools import partial

import numpy as np

from vortex_spectra.backgrounds.strings.model import Model


def potential(beta: float, X: np.ndarray) -> np.ndarray:
    """Return V = β (X² - 1)²/4, the potential of Eq. (55)."""
    return beta / 4 * (X * X - 1) ** 2


def model(beta: float, winding: int) -> Model:
    """Return the vortex as a model of one scalar with unit charge and this winding."""
    return Model(
        "vortex",
        {"beta": beta, "winding": winding},
        partial(potential, beta),
        vacuum=np.ones(1),
        windings=np.array([winding]),
        charges=np.ones((1, 1)),
    )
