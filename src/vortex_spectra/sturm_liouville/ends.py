"""How the solutions behave at an end of the interval.

The equation y'' + P y' + Q y = 0 has the normal form u'' + I(x, E) u = 0, whose I is called the
invariant, and E the energy. Let d be the distance from a finite end, or from the origin if the end
is infinite. In t = ln d the normal form becomes w_tt + J w = 0, with w = u/√d and

    J = d² I - 1/4.

The limit of J at the end tells its kind:

    J → -1/4      an ordinary point, or a mild singularity such as Coulomb's
    J → -ν²       a regular singular point, with u ~ d^(1/2 ± ν)
    J → -∞        an irregular point, where one solution decays faster than any power
    J → J₀ > 0    all solutions oscillate without end: a continuum, or a fall to the centre

Nothing is assumed about the scale. J is sampled at every power of ten of d that floating point
allows, and only where it stands clear of its *noise*, a bound on its rounding error. The
*probes* are the fixed points x at which the equation is sampled before any mesh exists.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from vortex_spectra.arrays import Array
from vortex_spectra.functions.piecewise import chebyshev_series, sample_points, unit_powers
from vortex_spectra.sturm_liouville.equation import Equation

#: Lengths from 1/LONGEST to LONGEST are examined, which covers any equation in SI units.
LONGEST = 1e40
#: A point other than zero is approached to this fraction of its size.
CLOSEST = 1e-14
#: A value is significant if it exceeds the bound on its rounding error by this factor.
SIGNIFICANT = 100
#: J is also reliable, however small it is, while its rounding error is below this.
NEGLIGIBLE_NOISE = 1e-9
#: A positive J that keeps this fraction of its size over two decades does not tend to zero.
PERSISTENT = 0.9
#: Over two decades a function that is bounded grows by less than this, and a logarithm by more.
BOUNDED_GROWTH = 1.01
#: The samples of J on a panel at a singular point.
PANEL_SAMPLES = 12
#: Terms of the Frobenius series. On a panel that those samples resolve, each is below 0.3 of the
#: last.
SERIES_TERMS = 24
#: Across a panel J changes by at most this. Then its series converge fast, and a solution has at
#: most one node in it, and the principal solution none.
PANEL_VARIATION = 0.5
#: The error of J at which a panel is accepted, relative to 1 + |J|.
PANEL_TOLERANCE = 4e-15
#: The fit of a fractional power misses J near d = 0. That acts over about so many units of ln d.
MISFIT_RANGE = 5
#: Each panel that is tried is this many times narrower than the one before.
PANEL_RATIO = 2.5
#: So many are tried at once. A term such as √d in J fits only a panel of 1e-28 of the state's size.
PANEL_TRIALS = 6
#: For a report, the limits of d P and d² Q are read at this fraction of |x| from a point other
#: than zero. Rounding and the next term of the series are then about equal.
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


@dataclass(frozen=True)
class End:
    """One end of the interval.

    Attributes:
        index: 0 for the left end, and 1 for the right.
        position: Its x, which may be infinite.
        origin: The x from which the distance d is measured.
        tail: Values of x, a decade apart in d, from the inside to the end.
    """

    index: int
    position: float
    origin: float
    tail: Array

    @property
    def side(self) -> str:
        return ("left", "right")[self.index]

    @property
    def inward(self) -> int:
        """The sign of a step in x that leads away from the end."""
        return 1 - 2 * self.index

    @property
    def direction(self) -> int:
        """The sign of x - `origin`."""
        return self.inward if self.is_finite else -self.inward

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.position))

    def distance(self, x: Array | float) -> Array:
        """Return d."""
        return np.abs(x - self.origin)


def distances_from(point: float, farthest: float, ratio: float) -> Array:
    """Return a geometric series of distances, from the closest that floats resolve at `point`.

    The factor π/3 keeps them off round numbers, at which a typed formula has its jumps and poles.
    """
    closest = max(CLOSEST * abs(point), 1 / LONGEST) * (np.pi / 3)
    return np.exp(np.arange(np.log(closest), np.log(farthest), np.log(ratio)))


def make_ends(interval: tuple[float, float]) -> list[End]:
    """Return the left and the right end, each with the points that approach it."""
    ends = []
    for index, (position, other) in enumerate((interval, interval[::-1])):
        inward = 1 - 2 * index
        if np.isfinite(position):
            reach = min(abs(other - position) / 2, LONGEST)
            origin, offsets = position, inward * distances_from(position, reach, 10)[::-1]
        else:
            origin = other if np.isfinite(other) else 0.0
            offsets = -inward * distances_from(origin, LONGEST, 10)
        ends.append(End(index, position, origin, origin + offsets))
    return ends


class Asymptote(NamedTuple):
    """J at the last reliable point of an end's tail, with an entry for each energy."""

    #: The index of that point in the tail, and its x.
    last: Array
    x: Array
    J: Array
    noise: Array
    #: J two decades farther from the end.
    inner_J: Array
    #: Whether I stays bounded up to that point.
    is_bounded: Array

    @property
    def oscillates(self) -> Array:
        """Whether J tends to a positive limit, or grows without one."""
        return (SIGNIFICANT * self.noise < self.J) & (PERSISTENT * self.inner_J <= self.J)


def asymptote(equation: Equation, end: End, energies: Array) -> Asymptote:
    """Follow J along an end's tail, to the last point that rounding leaves reliable."""
    invariant, noise = equation.invariant_and_noise(end.tail, energies[:, None])
    squares = end.distance(end.tail) ** 2
    J, J_noise = squares * invariant - 0.25, squares * noise
    # Both J and d² I = J + 1/4 must stand out, or one of them may be nothing but rounding.
    is_significant = np.minimum(np.abs(J), np.abs(J + 0.25)) > SIGNIFICANT * J_noise
    is_reliable = (is_significant | (J_noise < NEGLIGIBLE_NOISE)) & np.isfinite(J)
    last = len(end.tail) - 1 - is_reliable[:, ::-1].argmax(axis=1)
    rows = np.arange(len(energies))
    # The indices of that point, and of the one two decades before it.
    outer, inner = (rows, last), (rows, np.maximum(last - 2, 0))
    ceiling = BOUNDED_GROWTH * np.abs(invariant[inner]) + 4 * noise[outer]
    is_bounded = np.abs(invariant[outer]) <= ceiling
    return Asymptote(last, end.tail[last], J[outer], J_noise[outer], J[inner], is_bounded)


class Panel(NamedTuple):
    """The stretch from a regular singular point to the distance `width`, where J is a polynomial.

    With s = d/width and J = -ν² + Σ c_j s^j, Frobenius' solutions are u = s^(1/2 ± ν) Σ a_k s^k:

        a_0 = 1,     k (k ± 2ν) a_k = -Σ_j c_j a_(k-j).

    Attributes:
        end: The singular point.
        width: The panel's length.
        points: The x at which J is sampled, as [sample, 1].
        error: A bound on the error of ν², from rounding and from the fit.
    """

    end: End
    width: float
    points: Array
    error: float

    def fit(self, equation: Equation, energies: Array) -> Array:
        """Return the coefficients of J in powers of s, as [power, energy]."""
        squares = self.end.distance(self.points) ** 2
        return unit_powers(squares * equation.invariant(self.points, energies) - 0.25)

    def solution(self, powers: Array, order: Array, bias: float) -> Array:
        """Sum Frobenius' series, and return u and du/dd at d = width, as [2, energy].

        Args:
            powers: The result of `fit`.
            order: ν or -ν at each energy, so that u ~ s^(1/2 + order).
            bias: 0, or ±1 to lower or raise the slope by what the error of the fit may cause.
        """
        degree = len(powers) - 1
        # The a_k as [k, energy], after as many zeros as the recurrence looks back.
        terms = np.zeros((degree + SERIES_TERMS, len(order)))
        terms[degree] = 1
        k = np.arange(SERIES_TERMS)[:, None]
        # The factor of each earlier term in a_1, a_2 and so on, as [k, energy, earlier term].
        factors = powers[:0:-1].T / (-k[1:] * (k[1:] + 2 * order))[..., None]
        for index, factor in enumerate(factors, start=1):
            terms[index + degree] = np.vecdot(factor, terms[index : index + degree].T)
        series = terms[degree:]
        exponents = k + 0.5 + order - bias * self.error
        return np.array([series.sum(axis=0), (exponents * series).sum(axis=0) / self.width])


def find_panel(equation: Equation, end: End, energies: Array, x: Array, J: Array) -> Panel | None:
    """Return the widest panel on which J is a polynomial at all these energies, if there is one.

    Args:
        equation, end: The equation, and a finite end of its interval.
        energies: The energies that the panel must serve.
        x: Probes from the end inwards, as far as the panel may reach.
        J: The values of J at those probes, as [energy, probe].
    """
    variation = np.fmax.reduce(np.abs(J - J[:, :1]), axis=0)
    count = int(np.argmax(np.append(variation > PANEL_VARIATION, True)))
    if count < 2:
        return None
    widest, closest = end.distance(x[[count - 1, 0]])
    widths = np.exp(np.arange(np.log(widest), np.log(closest), -np.log(PANEL_RATIO)))
    # A panel whose edge is a float has exactly the width that the first step assumes.
    widths = end.distance(end.position + end.inward * widths)
    for first in range(0, len(widths), PANEL_TRIALS):
        panel = _widest_fit(equation, end, energies, widths[first : first + PANEL_TRIALS], x, J)
        if panel:
            return panel
    return None


def _widest_fit(
    equation: Equation, end: End, energies: Array, widths: Array, x: Array, J: Array
) -> Panel | None:
    """Return the first panel of these widths that fits J, at its samples and at the probes.

    The other arguments are those of `find_panel`.
    """
    distances = sample_points(np.zeros_like(widths), widths, PANEL_SAMPLES)
    points = (end.position + end.inward * distances)[:, :, None]
    # The arrays are as [sample or degree, width, energy], or without the first axis.
    invariant, noise = equation.invariant_and_noise(points, energies)
    squares = end.distance(points) ** 2
    samples, noise = squares * invariant - 0.25, (squares * noise).max(axis=0, initial=0)
    series = chebyshev_series(samples.reshape(PANEL_SAMPLES, -1)).reshape(samples.shape)
    remainder = np.abs(series[-2:]).sum(axis=0)
    allowed = PANEL_TOLERANCE * (1 + np.abs(series[0])) + noise
    for index in np.flatnonzero((remainder <= allowed).all(axis=1)):
        # A narrow core may lie inside the first sample. The probes would show it.
        d = end.distance(x)
        inside = d < widths[index]
        fitted = chebyshev.chebvander(2 * d[inside] / widths[index] - 1, PANEL_SAMPLES - 1)
        misses = np.abs(fitted @ series[:, index] - J[:, inside].T)
        probe, energy = np.nonzero(misses > allowed[index])
        unexplained = misses[probe, energy]
        if len(probe):
            probe_noise = equation.invariant_and_noise(x[probe], energies[energy])[1]
            unexplained -= probe_noise * d[probe] ** 2
        if not (unexplained > SIGNIFICANT * allowed[index, energy]).any():
            error = (remainder + noise)[index].max() + MISFIT_RANGE * unexplained.max(initial=0)
            return Panel(end, float(widths[index]), points[:, index], float(error))
    return None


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
