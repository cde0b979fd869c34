"""The solution with which the integration starts at one end of a domain.

The equation is u'' + I u = 0, the normal form of y'' + P y' + Q y = 0. With d the distance from the
end, J = d² I - 1/4 = -ν² gives the local solutions u = d^(1/2 ± ν), as `ends` explains.

A *panel* is a short stretch beside a singular point, on which Frobenius' series is summed.

Each function returns (u, du/ds) as [2, energy], up to a positive factor, with s the distance
inwards. Its last two arguments are the energies and a `bias`. If that is 1 the start is moved by
its own uncertainty towards more binding, and if -1 towards less. The change of a level then shows
what that uncertainty is worth. A start whose error cannot matter ignores the bias.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.sturm_liouville.ends import SIGNIFICANT, End, Panel
from vortex_spectra.sturm_liouville.equation import Equation
from vortex_spectra.sturm_liouville.evaluation import Program
from vortex_spectra.sturm_liouville.exponents import SMALL_SQUARE, PreciseLimit, order_and_error
from vortex_spectra.sturm_liouville.expression import UNIT_ROUNDOFF

#: Beyond the last probe J changes by at most this many times its change over a factor 2 in d.
DRIFT_MARGIN = 4
#: Over so many units of ln d, even a term in 1/ln²d changes by its own size.
LONGEST_MEMORY = 50


def dirichlet_start(energies: Array, bias: float) -> Array:
    """Start with u = 0."""
    return np.array([np.zeros(len(energies)), np.ones(len(energies))])


def robin_start(program: Program, end: End, nearby: float, energies: Array, bias: float) -> Array:
    """Start with α y + β y' = 0, where u' = y' + P y/2 at the end.

    `program` returns α, β and P. `nearby` is the probe that is closest to the end.
    """
    at_end, beside = program(end.position, energies), program(nearby, energies)
    # A coefficient such as sin(x)/x has no value on the end itself.
    alpha, beta, P = np.where(np.isfinite(at_end), at_end, beside)
    start = np.array([beta, end.inward * (P * beta / 2 - alpha)])
    return np.asarray(np.where(beta == 0, dirichlet_start(energies, bias), start * np.sign(beta)))


def barrier_start(equation: Equation, end: End, x: float, energies: Array, bias: float) -> Array:
    """Start at x with WKB's solution that grows inwards, with Langer's term at a finite end."""
    langer = 1 / (2 * end.distance(x)) if end.is_finite else 0.0
    rate = langer + np.sqrt(np.maximum(langer**2 - equation.invariant(x, energies), 0))
    return np.array([np.ones(len(energies)), rate])


def power_start(limit: PreciseLimit, x: float, energies: Array, bias: float) -> Array:
    """Start with that one of the local powers u = d^(1/2 ± ν) which is smaller towards the end.

    This serves an end that has neither a panel nor a deep barrier. x is the point near the end at
    which to start. The change of J over a factor 2 in d shows how much it may change beyond x.
    """
    end = limit.end
    points = end.origin + (x - end.origin) * np.array([[2 if end.is_finite else 0.5], [1]])
    d = end.distance(points)
    invariant, noise = limit.equation.invariant_and_noise(points, energies)
    # The local ν², farther from the end and at x.
    square_farther, square = 0.25 - d**2 * invariant
    noise = (d**2 * noise)[1]
    drift = DRIFT_MARGIN * np.abs(square - square_farther)
    # The other solution dies out as d^(2ν), so a drift of J acts over 1/(2ν) units of ln d.
    memory = np.clip(0.5 / np.sqrt(np.abs(square)), 1, LONGEST_MEMORY)
    order, uncertainty = limit.order(energies, square, drift * memory + noise)
    # At the edge of a continuum the limit of J shows nothing but the rounding of E. There a ν² that
    # is lost in its errors counts as zero, or a weakly bound state would be missed.
    dJ_dE = d[1] ** 2 * limit.equation.weight(x, energies)
    follows_E = SIGNIFICANT * UNIT_ROUNDOFF * np.abs(energies * dJ_dE) > noise
    is_zero = follows_E & (np.abs(square) < np.minimum(drift + SIGNIFICANT * noise, SMALL_SQUARE))
    order[is_zero] = uncertainty[is_zero] = 0
    if bias:
        uncertainty += drift + noise
        # A term of J that rounding hides at x may grow beyond x. It then acts by its square root.
        # That matters only where the other solution dies out slowly.
        is_slow = (square < 1) & ~follows_E
        # It shows as a gap between ν² at x and its precise limit on the end, or as a NaN limit.
        gap = np.zeros(len(energies))
        gap[is_slow] = np.abs(limit(energies[is_slow])[0] - square[is_slow])
        has_hidden_term = ~(gap <= 2 * drift + SIGNIFICANT * noise + SMALL_SQUARE)
        uncertainty += np.where(has_hidden_term, np.sqrt(SIGNIFICANT * noise), 0)
        order -= bias * np.fmin(uncertainty, order + SMALL_SQUARE)
    # Inwards d grows from a finite end, and shrinks from an infinite one.
    exponent = order + (0.5 if end.is_finite else -0.5)
    return np.array([np.ones(len(energies)), exponent / d[1]])


def principal_start(limit: PreciseLimit, panel: Panel, energies: Array, bias: float) -> Array:
    """Start at the edge of a panel with Frobenius' solution of the larger exponent."""
    powers = panel.fit(limit.equation, energies)
    order, uncertainty = limit.order(energies, -powers[0], panel.error)
    return panel.solution(powers, order - bias * uncertainty, bias)


def extension_start(
    equation: Equation, panel: Panel, c: float, energies: Array, bias: float
) -> Array:
    """Start at the edge of a panel with R₋ + c R₊, where R± = d^(1/2 ± ν) (1 + O(d)).

    If u is negative there, it has had a node inside the panel.
    """
    powers = panel.fit(equation, energies)
    order, uncertainty = order_and_error(-powers[0], panel.error)
    order -= bias * uncertainty
    # R₋ is sensitive to the slope of J, whose error the fit amplifies by about its degree.
    powers[1] += bias * panel.error * len(powers)
    minus, plus = panel.solution(powers, -order, bias), panel.solution(powers, order, bias)
    # The panel's solutions are powers of d/width, and not of d.
    return np.asarray(minus + c * panel.width ** (2 * order) * plus)
