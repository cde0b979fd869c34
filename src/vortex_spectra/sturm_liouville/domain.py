"""The part of the interval over which the equation is integrated, for some energies.

The equation is u'' + I u = 0, whose invariant I(x, E) is the square of the local wavenumber. It is
sampled on the fixed grid of `probes`. The *height* is I less Langer's term, and is positive in a
well. d is the distance from an end, and J = d² I - 1/4 tells the kind of that end (see `ends`).

Each side of the domain ends in one of four ways:

- at an ordinary point, with the boundary condition there;
- on a panel at a regular singular point, where Frobenius' series gives the solution;
- so deep in a barrier that the solution which decays outwards swamps any error of the start;
- failing all these, at the last reliable probe, with the local power of the distance.

`starts` has the solution for each of these. The two sides meet at a matching point in a well.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.sturm_liouville import starts
from vortex_spectra.sturm_liouville.ends import (
    BOUNDED_GROWTH,
    End,
    Panel,
    find_panel,
)
from vortex_spectra.sturm_liouville.evaluation import Program
from vortex_spectra.sturm_liouville.exponents import PreciseLimit
from vortex_spectra.sturm_liouville.probes import Probes, phase_density

#: A barrier is cut where the state has fallen to exp(-DECAY). A level errs by the square of that.
DECAY = 17.0
#: The matching point is taken from the lowest energy whose WKB phase reaches this times π.
BOUND_PHASE = 0.3
#: It lies at the middle one of these quantiles of that phase, and so inside a well even if there
#: are two equal ones. The other two give the width of the state.
QUANTILES = np.array([0.1, 0.45, 0.9])
#: Exponents that differ by 1 to within this do so exactly.
EXPONENT_ROUNDING = 1e-9

#: Gives u and its inward slope as [2, energy], from the energies and a bias of 0 or ±1. The bias
#: moves the start by that multiple of its uncertainty.
Starter = Callable[[Array, float], Array]


class Side(NamedTuple):
    """One end of a domain."""

    x: float
    #: Gives the solution at x.
    start: Starter
    #: Whether the steps must shrink towards x, as a singular point lies just beyond.
    is_graded: bool


class Domain:
    """The range of x over which to integrate, for all energies within the range of `energies`.

    Attributes:
        energies: The energies for which it was made.
        is_separable: Whether I is a function of x plus a function of E.
        profile: The equation on the probes at those energies.
        match: The matching point, in the well of the lowest state.
        width: The rough size of that state.
        sides: The left and the right end.
        reach: The lowest and the highest x that each energy needs, as [side, energy].
    """

    def __init__(self, probes: Probes, energies: Array, is_separable: bool) -> None:
        self.is_separable = is_separable
        self.probes, self.equation, self.energies = probes, probes.equation, energies
        self.profile = profile = probes.profile(energies)
        centre = self._choose_match()
        has_well = profile.height > 0
        has_well[:, centre] = True
        self.sides, self.reach = [], np.empty((2, len(energies)))
        for end in probes.ends:
            inwards = slice(None, None, end.inward)
            cuts = _barrier_cuts(
                profile.x[inwards], profile.height[:, inwards], has_well[:, inwards]
            )
            side = self._side(end, cuts)
            self.sides.append(side)
            is_principal = self.equation.conditions[end.index].kind == "principal"
            self.reach[end.index] = np.where(np.isfinite(cuts) & is_principal, cuts, side.x)

    @property
    def widest_energy(self) -> float:
        """The energy whose state is widest. Only at it is the invariant small on the far steps."""
        return float(self.energies[np.argmax(self.reach[1] - self.reach[0])])

    def _choose_match(self) -> int:
        """Set the matching point and the width, and return the index of that probe."""
        x, density = self.profile.x, phase_density(self.profile.x, self.profile.height)
        wkb_phases = density.sum(axis=1)
        is_bound = wkb_phases >= BOUND_PHASE
        row = (
            np.argmin(np.where(is_bound, wkb_phases, np.inf))
            if is_bound.any()
            else wkb_phases.argmax()
        )
        if wkb_phases[row] > 0:
            first, centre, last = np.searchsorted(
                density[row].cumsum(), QUANTILES * wkb_phases[row]
            )
        else:
            centre = self._boundary_layer()
            first = last = centre
        centre = min(max(centre, 1), len(x) - 2)
        self.match = float(x[centre])
        self.width = float(x[min(last + 1, len(x) - 1)] - x[max(first - 1, 0)])
        self._langer_term = self.probes.langer_term(x[[centre]])[0]
        #: The WKB phase of the well in radians, up to 1. It is 1 too if there is no well.
        self.well_strength = float(min(np.pi * wkb_phases[row], 1) or 1)
        return int(centre)

    def wavenumber(self, energies: Array) -> Array:
        """Return the typical size of u'/u at the matching point, for a state at each energy.

        That is √(|I| + 1/width²) in a deep well. A well whose phase √I·width is small acts as a
        delta function and gives u'/u = I·width, so both terms are scaled down to that.
        """
        invariant = np.abs(self.equation.invariant(self.match, energies))
        square = self.well_strength**2 * (invariant + (self.well_strength / self.width) ** 2)
        return np.asarray(np.sqrt(square + self._langer_term))

    def _boundary_layer(self) -> int:
        """Return a probe for a state without a well, which only a boundary condition can bind."""
        conditions = self.equation.conditions
        end = self.probes.ends[1 if conditions[0].kind == "principal" else 0]
        d = end.distance(self.profile.x)
        asymptote = self.profile.asymptotes[end.index].J[:, None] if end.is_finite else -0.25
        # J departs from its limit by (κd)², where the state decays at the rate κ.
        decay = np.fmax.reduce(np.abs(d**2 * self.profile.invariant - 0.25 - asymptote), axis=0)
        is_far = (decay > 1) | (d > np.diff(self.equation.interval) / 2)
        candidates = np.flatnonzero(is_far & np.isfinite(decay))
        # The one nearest to that end.
        return int(candidates[:: end.inward][0]) if len(candidates) else len(d) // 2

    def _side(self, end: End, cuts: Array) -> Side:
        """Choose how the domain ends on one side, given the `_barrier_cuts` of each energy."""
        equation, asymptote = self.equation, self.profile.asymptotes[end.index]
        condition = equation.conditions[end.index]
        is_ordinary = end.is_finite and bool(asymptote.is_bounded.all())
        if condition.kind == "robin":
            return self._robin_side(end, is_ordinary)
        if condition.kind == "extension":
            return self._extension_side(end)
        lacks_barrier = np.isnan(cuts)
        has_barrier = not lacks_barrier.any()
        if is_ordinary and not has_barrier:
            return Side(end.position, starts.dirichlet_start, False)
        outermost = cuts if has_barrier else self.profile.x
        cut = float(outermost.max() if end.index else outermost.min())
        # Only a state that comes near a finite end needs the series there.
        is_near = end.is_finite and end.distance(cut) < end.distance(self.match) / 2
        panel = self._panel(end) if is_near else None
        limit = PreciseLimit(equation, end, self.energies)
        if panel and (not has_barrier or panel.width > end.distance(cut)):
            return _panel_side(panel, partial(starts.principal_start, limit, panel))
        if has_barrier:
            return Side(cut, partial(starts.barrier_start, equation, end, cut), end.is_finite)
        # Of the energies without a barrier, the one that is reliable farthest out counts.
        last = end.tail[asymptote.last[lacks_barrier].max()]
        x = self._best_start_point(end, last, self.energies[lacks_barrier])
        return Side(x, partial(starts.power_start, limit, x), end.is_finite)

    def _best_start_point(self, end: End, last: float, energies: Array) -> float:
        """Return the x near the last reliable one at which J is closest to its limit.

        Farther out J holds more rounding, and farther in it has more change ahead.
        """
        # Candidates from two decades inside `last` to a factor 8 beyond it.
        outward = np.geomspace(1e-2, 8, 30) ** (-1 if end.is_finite else 1)
        x = end.origin + (last - end.origin) * outward
        x = x[(end.inward * (x - self.match) < 0) & (end.inward * (x - end.tail[-1]) >= 0)]
        invariant, noise = self.equation.invariant_and_noise(x, energies[:, None])
        squares = end.distance(x) ** 2
        J_noise = (squares * noise)[:, 1:]
        changes = np.fmax(np.abs(np.diff(squares * invariant)) - 2 * J_noise, 0)
        change_ahead = np.cumsum(changes[:, ::-1], axis=1)[:, ::-1]
        errors = np.fmax.reduce(J_noise + change_ahead)
        # The start looks back by a factor 2 in d, which is three of these points.
        return float(x[min(np.nanargmin(errors) + 3, len(x) - 1)]) if len(errors) else float(last)

    def _panel(self, end: End) -> Panel | None:
        """Return the stretch beside a finite end on which Frobenius' series serves, if any."""
        profile, asymptote = self.profile, self.profile.asymptotes[end.index]
        d = end.distance(profile.x)
        is_inside = (d >= end.distance(asymptote.x).max()) & (d <= end.distance(self.match) / 2)
        chosen = np.flatnonzero(is_inside)[:: end.inward]
        J = d[chosen] ** 2 * profile.invariant[:, chosen] - 0.25
        return find_panel(self.equation, end, self.energies, profile.x[chosen], J)

    def _robin_side(self, end: End, is_ordinary: bool) -> Side:
        """End on the boundary with its condition, or refuse it if I or P is unbounded there."""
        equation, condition = self.equation, self.equation.conditions[end.index]
        last = self.profile.asymptotes[end.index].last.min()
        inner, outer = np.abs(
            equation.coefficients(end.tail[[last - 2, last], None], self.energies)[0]
        )
        if not is_ordinary or (outer > BOUNDED_GROWTH * inner).any():
            raise InputError(
                f"The condition {condition.text} needs an ordinary point, and "
                f"{equation.variable} = {end.position:g} is singular. Leave {end.side} out to get "
                'the solution that is smallest there, or give {"extension": c}.'
            )
        program = Program([*condition.coefficients, equation.P], equation.names)
        return Side(end.position, partial(starts.robin_start, program, end, end.tail[last]), False)

    def _extension_side(self, end: End) -> Side:
        """End on a panel with a self-adjoint extension, which needs 0 < 2ν < 1."""
        equation = self.equation
        place = f"{equation.variable} = {end.position:g}"
        panel = self._panel(end) if end.is_finite else None
        if panel is None:
            raise InputError(f"An extension needs a regular singular point, and {place} is none.")
        squares = -panel.fit(equation, self.energies)[0]
        # The differences of the two exponents.
        gaps = 2 * np.sqrt(np.where(squares > 4 * panel.error, squares, 0))
        is_refused = (gaps == 0) | (gaps > 1 - EXPONENT_ROUNDING)
        if is_refused.any():
            gap, energy = gaps[is_refused][0], self.energies[is_refused][0]
            fault = f"differ by {gap:.6g}" if gap else "are equal to within rounding"
            if np.ptp(gaps) > EXPONENT_ROUNDING:
                fault += f" for {equation.eigenvalue} = {energy:.6g}"
                fault += ", which the argument between can exclude"
            raise InputError(
                "An extension needs exponents that differ by more than 0 and less than 1, and "
                f"those at {place} {fault}. Leave {end.side} out to get the principal solution."
            )
        c = float(equation.conditions[end.index].coefficients[0].value)
        return _panel_side(panel, partial(starts.extension_start, equation, panel, c))


def _barrier_cuts(x: Array, height: Array, has_well: Array) -> Array:
    """Return for each energy the x at which its state has decayed by e^DECAY, or NaN if none.

    Args:
        x: The probes, from one end inwards.
        height, has_well: The height at each probe, and whether it is in a well, as [energy, probe].
    """
    outermost_well = has_well.argmax(axis=1)
    x = x[: outermost_well.max() + 2]
    decay_rate = np.sqrt(np.maximum(-height[:, : len(x)], 0))
    # A lower bound on the rate between each two probes, counted only outside the outermost well.
    slower_rate = np.minimum(decay_rate[:, 1:], decay_rate[:, :-1])
    slower_rate[np.arange(len(x) - 1) >= outermost_well[:, None]] = 0
    # The exponent of the decay from that well out to each probe.
    depth = np.cumsum((slower_rate * np.abs(np.diff(x)))[:, ::-1], axis=1)[:, ::-1]
    # The cut lies between the last probe that is deep enough and the next, which is `inner`.
    inner = (depth >= DECAY).sum(axis=1)
    rows = np.arange(len(height))
    missing = DECAY - np.append(depth, np.zeros((len(rows), 1)), axis=1)[rows, inner]
    gap = x[inner - 1] - x[inner]
    fraction = missing / (slower_rate[rows, inner - 1] * np.abs(gap))
    return np.where(inner > 0, x[inner] + fraction * gap, np.nan)


def _panel_side(panel: Panel, start: Starter) -> Side:
    """Return the side that ends at the inner edge of a panel."""
    return Side(panel.end.position + panel.end.inward * panel.width, start, True)
