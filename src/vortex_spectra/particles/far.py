"""Decide what happens far from the string: a trap, a continuum, or only resonances.

An energy E is bound if B² + m² - (E - vector)²/a² stays positive as r → ∞. B holds the trap and any
magnetic field, m is the mass, `vector` the potential energy, and a the lapse far away. Each is held
as a *series*: a mapping from each power of r to its factor, such as {1: 0.5} for r/2. The bound
energies form the `Gap`, which for a trap is infinite.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.errors import InputError
from vortex_spectra.solvers.system import Gap

Series = dict[Any, float]

#: Terms that cancel to this fraction of their size cancel exactly. The lapse of a vortex at β = 2,
#: for one, is 1 only to within rounding.
CANCELLED = 1e-11


def add(*terms: tuple[float, Series]) -> Series:
    """Return the sum of factor × series, without the powers that cancel."""
    parts = defaultdict(list)
    for factor, series in terms:
        for power, value in series.items():
            parts[power].append(factor * value)
    sums = {power: math.fsum(values) for power, values in parts.items()}
    return {
        p: total for p, total in sums.items() if abs(total) > CANCELLED * max(map(abs, parts[p]))
    }


class FarField(NamedTuple):
    """The series of a fermion's coefficients far away. Terms that die out may be left out.

    `channels` has one series for each eigenvalue of the matrix B.
    """

    channels: list[Series]
    m: Series
    vector: Series

    def mirrored(self) -> "FarField":
        """Return the far field with B and `vector` reversed, which has the levels -E."""
        return FarField([add((-1, b)) for b in self.channels], self.m, add((-1, self.vector)))

    def gap(self, a: float) -> Gap:
        """Return the energies that are bound in every channel, given the lapse far away.

        Raises:
            InputError: The vector potential outgrows the rest, so that no energy is bound.
        """
        gaps = [gap([b, self.m], self.vector, a) for b in self.channels]
        return Gap(max(x.lower for x in gaps), min(x.upper for x in gaps))


def gap(barriers: list[Series], vector: Series, a: float, added: Series | None = None) -> Gap:
    """Return the energies at which the squares of the barriers outweigh (E - vector)²/a² far away.

    Args:
        barriers: The series whose squares confine the particle, such as those of B and m.
        vector: The series of the potential energy.
        a: The lapse far away.
        added: A boson's `mass_squared`, which counts as one more square but may be negative.

    Raises:
        InputError: No energy is bound, because the particle leaks out or the field is unstable.
    """
    power, added = max(vector, default=0), added or {}
    squares = [*(term for barrier in barriers for term in _square(barrier, 1)), (1, added)]
    if power <= 0:
        # `vector` stays finite. Any barrier that grows is a trap, and otherwise there is a gap.
        highest_power = max([0, *added, *(2 * x for barrier in barriers for x in barrier)])
        if highest_power > 0:
            if added and add(*squares).get(highest_power, 0) <= 0:
                raise InputError(
                    "Far from the string mass_squared falls without limit, and cancels or outgrows "
                    "all that confines the boson. The field is then unstable. Inside a wall the "
                    "problem may have levels: give wall=R."
                )
            return Gap()
        at_rest = math.hypot(*(x.get(0, 0) for x in barriers)) ** 2
        at_rest = add((1, {0: at_rest}), (1, added)).get(0, 0.0)
        if at_rest < 0:
            raise InputError(
                f"Far from the string mass_squared makes the boson's squared mass {at_rest:.6g}. "
                "A negative one makes the field unstable. Use a larger mass."
            )
        centre, half = vector.get(0, 0.0), a * math.sqrt(at_rest)
        return Gap(centre - half, centre + half)
    # `vector` grows. The condition is excess + 2 E vector/a² > 0, to leading order.
    excess = add(*squares, *_square(vector, -1 / a**2))
    leading = max(excess, default=0)
    if leading <= power:
        # The squares cancel, and the term with E decides: one continuum is left.
        edge = -excess.get(power, 0) * a**2 / (2 * vector[power])
        return Gap(edge, np.inf) if vector[power] > 0 else Gap(-np.inf, edge)
    if excess[leading] < 0:
        clock_advice = ""
        if a != 1:
            clock_advice = (
                "As vector is an energy for the coordinate time, it balances an equal scalar only "
                "when it is multiplied by a. On a solved string, clock='far' makes a = 1. "
            )
        raise InputError(
            "The vector potential outgrows the mass and the oscillator far from the string, so "
            "the particle leaks out (Klein's paradox), and there are only resonances and no bound "
            f"states. B² + m² must outgrow (vector/a)², and here a = {a:.10g}. "
            f"{clock_advice}Inside a wall the problem has levels: give wall=R."
        )
    return Gap()


def _square(series: Series, factor: float) -> list[tuple[float, Series]]:
    """Return factor × series², as terms for `add`."""
    return [(factor * x, {p + q: y for q, y in series.items()}) for p, x in series.items()]


def lengths(*series: Series) -> list[float]:
    """Return the shortest length that any term sets, and the radius past which one term leads.

    A term f r^p is an inverse length, and so sets the length f^(-1/(p + 1)). If no term sets one,
    the result is [1].
    """
    terms = [(power, abs(value)) for one in series for power, value in one.items() if value]
    top, factor = max(terms)
    term_lengths = [value ** (-1 / (power + 1)) for power, value in terms if power > -1]
    # Where the highest power overtakes each other term. Close powers would cross too far out.
    overtaken = [(x / factor) ** (1 / (top - power)) for power, x in terms if top > power + 0.5]
    return [min(term_lengths), max(*overtaken, min(term_lengths))] if term_lengths else [1.0]
