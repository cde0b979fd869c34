"""The shift in closed form: its strong limit, and the power of its weak one."""

import numpy as np


def strong_limit(a: float, b: float, sj: float, n: int) -> float:
    """Return the shift as Mω → ∞, where the state sees only the flat axis, N = 1 and L = r.

    1 - 1/a                                    for sj > 0
    1 - √[(n + |j| + ½)/(n + |j|/b + ½)]/a     for sj < 0
    """
    squares = 1 if sj > 0 else (n + abs(sj) + 0.5) / (n + abs(sj) / b + 0.5)
    return float(1 - np.sqrt(squares) / a)


def weak_exponent(b: float, sj: float) -> float:
    """Return the power of Mω with which the ground state's shift vanishes.

    The lapse acts through the probability inside the core, (Mω)^(α + 1) with
    α = |j/b - s/2|. The offset c of L acts as (Mω)^(3/2), but not on the threshold state.
    """
    return abs(sj) / b + 0.5 if sj > 0 else 1.5
