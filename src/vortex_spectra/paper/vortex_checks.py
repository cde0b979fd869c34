"""The supplement's checks of the vortex solver: unit flux, the flat limit and the weak field."""

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.paper import statements
from vortex_spectra.paper.claims.main_text import FIXED_CONE

#: The paper's reference vortex.
BETA, EPSILON = 1.0, 0.3
#: The ε of its weak-field check.
WEAK = 0.02
#: An ε that stands for none.
VANISHING = 1e-7


def compute() -> pd.DataFrame:
    """Return the paper's checks on the vortex, among them its limits of weak gravity."""
    flat, faint, weak, reference = (vortex(BETA, x) for x in (0, VANISHING, WEAK, EPSILON))
    r = flat.state.grid.r
    departures = [
        faint.X(r) - flat.X(r),
        faint.P(r) - flat.P(r),
        faint.N(r) - 1,
        faint.L(r) / r - 1,
    ]
    checks = {
        "flux": flux(reference),
        "flat_departure_over_epsilon": np.abs(departures).max() / VANISHING,
        "flat_virial_defect": virial_defect(flat),
        "weak_field_mismatch": abs((1 - weak.b) / (WEAK * flat.tension) - 1),
    }
    checks["weaker_field_mismatch"] = abs(
        (1 - vortex(BETA, WEAK / 2).b) / (WEAK / 2 * flat.tension) - 1
    )
    checks |= statements.shrinking_core() | statements.profile_shapes(reference)
    checks |= statements.geometry_limits() | statements.orthogonality(reference)
    checks["flat_measure_mismatch"] = abs(WEAK * flat_measure_tension(weak) / (1 - weak.b) - 1)
    checks |= statements.four_functions() | statements.pseudo_state()
    checks |= statements.axis_terms(reference) | statements.higher_winding()
    for beta, (printed, *_) in FIXED_CONE.items():
        checks[f"slope_at_printed_epsilon_beta{beta}"] = vortex(beta, float(printed)).b
    return pd.DataFrame([checks])


def flux(string: Vortex) -> float:
    """Return the magnetic flux in quanta, from the current and not from P(0) - P(∞).

    Ampère's law gives the field -P'/L = (2/N²) ∫_r^∞ N² X² P/L dr.
    """
    X, P, N, L = string.state.fields_and_derivatives[0]
    integral = string.state.grid.integral
    current = integral @ (2 * N**2 * X**2 * P / L)
    return float(integral[-1] @ (L * (current[-1] - current[:-1]) / N**2))


def flat_measure_tension(string: Vortex) -> float:
    """Return ∫ρ r dr, with the ρ of Eq. (62) on the curved string. Its true tension is ∫ρ L dr."""
    return string.state.energy_integral(string.state.grid.r)


def virial_defect(string: Vortex) -> float:
    """Return the magnetic over the potential energy, less 1. Derrick's theorem makes it 0."""
    (X, _, N, L), (_, dP, _, _) = string.state.fields_and_derivatives
    weights = string.state.grid.integral[-1] * N**2 * L
    magnetic = weights @ (string.winding * dP / L) ** 2 / 2
    return float(magnetic / (weights @ (string.beta / 4 * (X**2 - 1) ** 2)) - 1)
