"""The finite-core shift in closed form: its strong limit, weak decay and first order."""

import numpy as np

from vortex_spectra.arrays import gauss_legendre, gauss_panels
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.extent import find_window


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


def first_order_energy(problem: Oscillator, order: int = 12) -> float:
    """Return E₀ ≈ M ∫U₀² dr / ∫(U₀²/N) dr, with U₀ = exp(-∫B dr), for sj > 0."""
    edges = np.log(find_window(problem.system, 1).r)
    t, dt = gauss_panels(edges, order)
    r = np.exp(t)
    B, _, _, N = problem.system.coefficients(r)
    B = B[0, 0]
    # ∫B dr up to each panel, and from the panel's edge on to each of its nodes.
    before = np.append(0, np.cumsum((B * r * dt).sum(axis=1))[:-1])[:, None]
    nodes, weights = gauss_legendre(order)
    spans = t - edges[:-1, None]
    inner = np.exp(edges[:-1, None, None] + spans[..., None] * nodes)
    integral = before + spans * ((problem.system.coefficients(inner).B[0, 0] * inner) @ weights)
    weight = np.exp(-2 * (integral - integral.min())) * r * dt
    return float(problem.mass * weight.sum() / (weight / N).sum())
