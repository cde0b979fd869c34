"""Say how each end of an equation was understood, for a report.

The equation is y'' + P y' + Q y = 0, and d is the distance from the end. At a regular singular
point the solutions behave as d^s, with two exponents s.
"""

from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.sturm_liouville.ends import BOUNDED_GROWTH, End, asymptote
from vortex_spectra.sturm_liouville.equation import Equation

#: A limit is read at this fraction of |x| from a point other than zero. Rounding and the next term
#: of the series are then about equal.
READING_DISTANCE = 1e-8
#: So a limit is good to about this, relative to 1 plus its size.
READING_ERROR = 1e-5
#: d P and d² Q count as bounded while they are below this, even if they still grow.
SMALL_LIMIT = 0.1
#: A smaller discriminant is a reading error, and gives a double root.
LEAST_DISCRIMINANT = 1e-7
#: The same for an end at x = 0, which can be approached more closely.
LEAST_DISCRIMINANT_AT_ZERO = 1e-15
#: The decimals to which the exponents are stated.
DECIMALS = 6


def describe_end(equation: Equation, end: End, energies: Array) -> dict[str, Any]:
    """Return the kind of an end, its exponents and its boundary condition, as a row of a table.

    The exponents are those at the first of the `energies`. The others show whether they vary.
    """
    problem, condition = equation.problem, equation.conditions[end.index]
    y, position = problem.unknown, problem.interval_text[end.index]
    kind, exponents, vary = "infinity", None, False
    if end.is_finite:
        kind, pairs = _classify(equation, end, energies)
        if pairs is not None:
            # Adding 0.0 turns -0.0 into 0.0.
            exponents = [float(x) + 0.0 for x in pairs[:, 0]]
            vary = bool(np.ptp(pairs, axis=1).max() > READING_ERROR)
    if condition.kind == "robin":
        words = condition.text
    elif kind == "ordinary point":
        words = f"{y} = 0"
    elif exponents is None:
        words = "the solution that decays fastest"
    else:
        x = problem.variable
        if end.side == "right":
            d = f"({position} - {x})"
        else:
            d = x if position == "0" else f"({x} - {position})"
        smaller, larger = (f"{d}^{exponent:g}" for exponent in exponents)
        is_extension = condition.kind == "extension"
        words = (
            f"{y} ~ {smaller} + ({condition.text})*{larger}" if is_extension else f"{y} ~ {larger}"
        )
    return {
        "side": end.side,
        "position": position,
        "kind": kind,
        "exponents": exponents,
        "exponents_vary": vary,
        "condition": words,
    }


def _classify(equation: Equation, end: End, energies: Array) -> tuple[str, Array | None]:
    """Return the kind of a finite end, and the exponents of y as [smaller or larger, energy].

    These solve the indicial equation s (s - 1) + p s + q = 0, with p = lim d P and q = lim d² Q.
    """
    # `end.tail` approaches the end a decade at a time. Keep the points that rounding leaves
    # reliable at every energy, and read P and Q at two of them. `outer` is nearer to the end.
    d = end.distance(end.tail[: asymptote(equation, end, energies).last.min() + 1])
    last = max(int(np.sum(d > READING_DISTANCE * abs(end.position))) - 1, 2)
    x = end.tail[[last - 2, last], None]
    P, Q = equation.coefficients(x, energies)
    if all((np.abs(outer) <= BOUNDED_GROWTH * np.abs(inner)).all() for inner, outer in (P, Q)):
        return "ordinary point", None
    limits = np.array([end.inward * end.distance(x) * P, end.distance(x) ** 2 * Q])
    inner, outer = limits[:, 0], limits[:, 1]
    if not (np.abs(outer) <= BOUNDED_GROWTH * np.abs(inner) + SMALL_LIMIT).all():
        return "irregular singular point", None
    # Extrapolate from the two distances, which differ by a factor 100.
    p, q = outer + (outer - inner) / 99
    discriminant = (1 - p) ** 2 / 4 - q
    least = LEAST_DISCRIMINANT if end.position else LEAST_DISCRIMINANT_AT_ZERO
    order = np.sqrt(np.where(discriminant > least, discriminant, 0))
    return "regular singular point", np.round((1 - p) / 2 + [-order, order], DECIMALS)
