"""The critical coupling of the vortex, at which the deficit angle reaches 2π.

The deficit angle of the cone around a string is 2π (1 - b), and grows with the strength ε of
gravity. At b = 0 space closes up into a cylinder, and past that ε no conical string exists.
"""

import numpy as np

from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.backgrounds.strings.collocation import newton
from vortex_spectra.backgrounds.strings.continuation import is_conical
from vortex_spectra.errors import ConvergenceError

#: The values of b from which ε(b) is extrapolated to b = 0. They crowd towards it.
SLOPES = np.array([0.03, 0.045, 0.07, 0.1, 0.14, 0.18, 0.22, 0.26])
#: Newton's method converges quadratically, so after a step this small only rounding is left.
STEP_TOLERANCE = 1e-7


def critical_coupling(beta: float, winding: int) -> tuple[float, float]:
    """Return the ε at which b = 0, and its error, for the self-coupling `beta` and this winding.

    There the conical solutions cross a second branch, which is like Melvin's magnetic universe, and
    Newton's method is singular. So the smooth ε(b) is extrapolated by a polynomial. The error is
    the change on dropping the farthest point, plus the magnified error of the points.
    """
    string = vortex(beta, winding=winding, b=float(SLOPES[0]))
    state, couplings = string.state, [string.epsilon]
    for b in SLOPES[1:]:
        state = newton(state, STEP_TOLERANCE, float(b))
        if not is_conical(state):
            raise ConvergenceError(f"The conical branch was lost at beta = {beta:g}, b = {b:g}.")
        couplings.append(state.epsilon)
    # The last row of the inverse Vandermonde matrix evaluates the interpolant at b = 0.
    weights, lower_order_weights = (np.linalg.inv(np.vander(b))[-1] for b in (SLOPES, SLOPES[:-1]))
    critical = float(weights @ couplings)
    extrapolation_error = abs(critical - lower_order_weights @ couplings[:-1])
    error = extrapolation_error + np.abs(weights).sum() * string.error
    return critical, float(error)
