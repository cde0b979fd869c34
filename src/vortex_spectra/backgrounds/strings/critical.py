"""The critical coupling, at which the deficit angle reaches 2π."""

import numpy as np

from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.backgrounds.strings.collocation import newton
from vortex_spectra.backgrounds.strings.continuation import is_conical
from vortex_spectra.errors import ConvergenceError

#: The values of b from which ε(b) is extrapolated to b = 0. They crowd towards it.
SLOPES = np.array([0.03, 0.045, 0.07, 0.1, 0.14, 0.18, 0.22, 0.26])


def critical_coupling(beta: float, winding: int) -> tuple[float, float]:
    """Return the ε at which b = 0, and its error.

    There the conical branch crosses the Melvin-like one and Newton's method is
    singular. So the smooth ε(b) is extrapolated, and the error is the change on
    dropping the farthest point, plus the magnified error of the points.
    """
    string = vortex(beta, winding=winding, b=float(SLOPES[0]))
    state, couplings = string.state, [string.epsilon]
    for b in SLOPES[1:]:
        state = newton(state, 1e-7, float(b))
        if not is_conical(state):
            raise ConvergenceError(f"The conical branch was lost at beta = {beta:g}, b = {b:g}.")
        couplings.append(state.epsilon)
    # The last row of the inverse Vandermonde matrix evaluates the interpolant at b = 0.
    weights, lower_order_weights = (np.linalg.inv(np.vander(b))[-1] for b in (SLOPES, SLOPES[:-1]))
    critical = float(weights @ couplings)
    extrapolation_error = abs(critical - lower_order_weights @ couplings[:-1])
    error = extrapolation_error + np.abs(weights).sum() * string.error
    return critical, float(error)
