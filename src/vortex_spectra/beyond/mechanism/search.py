"""The first-order formula for the threshold state, on each case of a study that has one."""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import gauss_legendre, gauss_panels
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.extent import find_window
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import bare_cases


def compute(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the first-order shift of the threshold state, for each case that has one."""
    rows = []
    for case, problem in bare_cases(backgrounds, study):
        if problem.sign > 0 and problem.system.axis.upper_leads[0]:
            cone = problem.background.a * problem.mass
            fine, coarse = (first_order_energy(problem, order) / cone for order in (6, 4))
            error = abs(fine - coarse) + problem.background.uncertainty(np.ones(1))[0][0]
            rows.append([case, 1 - fine, 2 * error + 1e-14])
    return pd.DataFrame(rows, columns=["case", "first_order", "first_order_error"])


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
