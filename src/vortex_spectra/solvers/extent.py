"""Find a system's `Window`: refine a grid until it resolves the wanted states, and trim its ends.

A window is the range of energies and radii in which the wanted states live. A `Survey` has the
coefficients m, `vector` and N on a grid, the eigenvalues b of the coefficient B, and from those the
local wavenumber p. A *well* is a classically allowed region, p² > 0. Outside the wells a state
decays as exp(-∫|p| dr), which says where a mesh may end. `refined_window` also serves the bands of
`pruefer/band.py`.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.ends import Barrier, End
from vortex_spectra.solvers.energies import Energies, choose_energies, edge_margins
from vortex_spectra.solvers.survey import Survey, first_grid
from vortex_spectra.solvers.system import RadialDomain, RadialSystem
from vortex_spectra.solvers.window import DECAY, Window

#: A window starts so near the axis that the series used there shifts a level by about this
#: fraction.
AXIS_ERROR = 1e-14
#: A step of the survey may span this many radians or decay lengths, about one wavelength.
STEP_PHASE = 7.0
#: Across a step, p times its width may change by this. The trapezoidal action is then good to a
#: fraction of a level.
STEP_CHANGE = 0.9
#: A step is cut into at most this many parts at once, as a narrow well may fill only one.
MOST_PARTS = 16
#: After this many rounds of cutting a step is as narrow as the rounding of r.
MAX_REFINEMENTS = 40
#: The depths at which a wall's boundary layer is cut, in decay lengths.
BOUNDARY_LAYER = np.append(1.2 * np.arange(1, 5), 6 * 1.25 ** np.arange(9))
#: A survey of more steps describes states that no solver could follow in minutes.
MAX_STEPS = 150_000
#: The wavenumber in a deep well may be this many times the inverse of the system's shortest length.
DEEP_WELL = 30
#: A well counts as narrow if its radius over its width, squared, exceeds this.
NARROW_WELL = 1e4


class WellMap(NamedTuple):
    """Where on one grid of radii the states of a range of energies may live."""

    energies: Energies
    #: The coefficients, each as [r].
    m: Array
    vector: Array
    N: Array
    #: p² as [channel, r]: its largest value over the energies, and its value for the lowest level.
    p2: Array
    p2_lowest: Array
    #: Marks the radii that may hold a state, as [r].
    wells: Array
    #: The index of the radius at which the two sides will be matched, and the largest p there.
    well: int
    wavenumber: float
    #: The angle χ of `ends.py`, followed from the axis and from far outside, each as [channel, r].
    mixing_angles: tuple[Array, Array]


def find_window(system: RadialSystem, count: int | None, spare: int = 2) -> Window:
    """Return the window that holds the lowest `count` levels, and about `spare` more above them.

    A `count` of None asks for all levels below the continuum.
    """

    def choose(survey: Survey, mixing_angles: tuple[Array, Array]) -> Energies:
        from_axis, from_outside = mixing_angles
        inner_angles = system.inner.typical_angles(from_axis[:, 0])
        outer_angles = system.outer.typical_angles(from_outside[:, -1])
        # The constant in Bohr and Sommerfeld's rule, from the Pruefer angles at the two ends.
        offset = float((inner_angles - outer_angles).sum())
        return choose_energies(system, survey, count, spare, offset, edge_margins(system))

    return _window(system, count, choose)


def wave_window(system: RadialSystem, energies: Array) -> Window:
    """Return the window of waves with these energies, which are read at a fixed outer end."""
    floor, ceiling = float(energies.min()), float(energies.max())
    bounds = Energies(floor, ceiling, guesses=np.array([floor]), spacing=abs(ceiling))
    window = _window(system, None, lambda *_: bounds)
    return replace(window, well=len(window.r) - 1)


def _window(
    system: RadialSystem,
    count: int | None,
    choose: Callable[[Survey, tuple[Array, Array]], Energies],
) -> Window:
    """Return the window of a static system, with the allowances for walls and narrow wells.

    Args:
        system: The radial system.
        count: How many levels are wanted, or None.
        choose: Takes a survey and its mixing angles, and returns the energies that the window
            spans.
    """
    # The survey of the last grid.
    survey: Survey

    def map_wells(r: Array) -> WellMap:
        nonlocal survey
        survey = Survey(system, r)
        mixing_angles = survey.mixing_angles()
        energies = choose(survey, mixing_angles)
        p2 = survey.p2(energies.ceiling)
        # With a constant m > 0 and no vector potential, p² peaks at the ceiling.
        if not energies.has_constant_mass:
            p2 = np.maximum(p2, survey.p2(energies.floor))
        largest_p2 = p2.max(axis=0)
        well = _deepest_well(survey, largest_p2, energies.ceiling)
        return WellMap(
            energies,
            survey.m,
            survey.vector,
            survey.N,
            p2,
            p2_lowest=survey.p2(energies.guesses[0]),
            wells=survey.wells(
                -np.inf if energies.has_constant_mass else energies.floor, energies.ceiling
            ),
            well=well,
            wavenumber=max(1 / system.lengths.shortest, math.sqrt(max(largest_p2[well], 0))),
            mixing_angles=mixing_angles,
        )

    # Level n has a wavenumber of up to about n over the shortest length.
    wavelength = system.lengths.shortest / (DEEP_WELL + (count or 0))
    window, well_map = refined_window(system, system.inner, wavelength, map_wells)
    span = window.r[-1] - window.r[0]
    layers, wall_rounding = _boundary_layers(system, survey, well_map.wavenumber, span)
    # In one channel with a constant mass, a state on a wall has the level M to all its digits.
    if system.channels == 1 and window.energies.has_constant_mass:
        wall_rounding = 0.0
    rounding = wall_rounding + _narrow_well_rounding(survey, well_map.wells)
    return replace(window, count=count, extra_rounding=rounding, boundary_layers=layers)


def refined_window(
    system: RadialDomain, inner: End, wavelength: float, map_wells: Callable[[Array], WellMap]
) -> tuple[Window, WellMap]:
    """Refine a grid until it resolves the local wavenumber, and keep the part where states live.

    Args:
        system: The equation's outer end, lengths and breakpoints.
        inner: Its inner end.
        wavelength: A lower bound on 1/p in the wells, which says how near the axis the grid starts.
        map_wells: Takes a grid of radii, and says where on it the states may live.

    Returns:
        The window, and the map of the whole last grid. Its `wells` include the matching radius,
        and any end that `binds` states itself, as a wall may.

    Raises:
        ConvergenceError: The states do not decay, or no grid of a feasible size resolves them.
    """
    fraction = _axis_fraction(inner.power)
    r = first_grid(system, fraction * wavelength, system.breakpoints)
    for _ in range(MAX_REFINEMENTS):
        well_map = map_wells(r)
        wells, well, largest_p2 = well_map.wells, well_map.well, well_map.p2.max(axis=0)
        wells[well] = True
        wells[0] |= inner.binds
        wells[-1] |= system.outer.binds
        decay = _decay_from_wells(r, largest_p2, wells)
        parts = _parts_needed(r, largest_p2, decay)
        if parts is None:
            break
        if parts.sum() > MAX_STEPS:
            raise ConvergenceError("its states have too many oscillations")
        r = subdivide(r, parts)
    else:
        raise ConvergenceError("its wells are too narrow for floating point to resolve")
    if not (decay[-1] >= DECAY or system.outer.is_wall):
        raise ConvergenceError("the states do not decay within any radius that was tried")

    # Trim the grid to where states live. It need not start nearer to the axis than the series does.
    innermost, outermost = np.flatnonzero(decay < DECAY)[[0, -1]]
    series_start = int(np.searchsorted(r, fraction / well_map.wavenumber)) - 1
    first = 0 if inner.is_wall else max(min(max(innermost - 1, series_start), well - 1), 0)
    last = min(max(outermost + 1, first + 2), len(r) - 1)
    kept = slice(first, last + 1)
    from_axis, from_outside = well_map.mixing_angles
    window = Window(
        count=None,
        energies=well_map.energies,
        margins=edge_margins(system),
        r=r[kept],
        m=well_map.m[kept],
        vector=well_map.vector[kept],
        N=well_map.N[kept],
        p2=well_map.p2[:, kept],
        p2_lowest=well_map.p2_lowest[:, kept],
        decay=decay[kept],
        well=min(max(well - first, 1), last - first - 1),
        ends=(inner if decay[first] < DECAY else Barrier(1), system.outer),
        mixing_angles=np.array([from_axis[:, first], from_outside[:, last]]),
        extra_rounding=0.0,
        boundary_layers=np.empty(0),
    )
    return window, well_map


def _axis_fraction(power: float) -> float:
    """Return the radius at which shooting starts, times the largest wavenumber k.

    A state starts on the axis as r^power. Its series there misses the angle arctan(V/U) by (kr)²,
    where the density is (kr)^(2·power) of its peak. At this kr their product is AXIS_ERROR.
    """
    return float(AXIS_ERROR ** (1 / (2 + 2 * min(power, 0.5))))


def _boundary_layers(
    system: RadialSystem, survey: Survey, wavenumber: float, span: float
) -> tuple[Array, float]:
    """Return radii that resolve the boundary layers at walls, and the rounding that they add.

    A state can cling to a wall that sets V = 0, or to one at which the mass is negative. It decays
    away from that wall at the rate √(m² + b²), which may be far faster than any other state varies.
    The rounding is in the units of `Window.magnitude`. `wavenumber` is the largest p in the well,
    and `span` the width of the window.
    """
    boundary_layers, extra_rounding = np.empty(0), 0.0
    for end, at, inwards in ((system.inner, 0, 1), (system.outer, -1, -1)):
        if end.fixed_angle == 0 or (end.fixed_angle is not None and survey.m[at] < 0):
            height = float(survey.half_gap[:, at].max())
            rate = height / survey.N[at]
            if rate > 2 * wavenumber:
                # A layer stays within just under half of the window, clear of the other wall's.
                depths = BOUNDARY_LAYER[rate * span / 2.1 > BOUNDARY_LAYER] / rate
                boundary_layers = np.append(boundary_layers, end.radius + inwards * depths)
            if end.fixed_angle == 0:
                # Terms of this height cancel in the level, each rounded by 5e-16. That is 0.05 of
                # the 1e-14 that the solvers allow for each unit of the magnitude.
                extra_rounding += 0.05 * height
    return boundary_layers, extra_rounding


def _narrow_well_rounding(survey: Survey, wells: Array) -> float:
    """Return the rounding that a narrow well far from the axis adds to `Window.magnitude`.

    Such a well lies at a zero of b, and has the width |b'|^-½. It counts as narrow below a
    hundredth of its radius. The rounding of r changes b there by 1e-16 r |b'|, of which a fifth is
    left after averaging over the state. The solvers allow 1e-14 of the magnitude, which gives the
    factor 2e-3.
    """
    at = np.flatnonzero((survey.crossings & wells)[:-1])
    derivatives = np.abs(survey.b[:, at + 1] - survey.b[:, at]).max(axis=0) / survey.widths[at]
    r = survey.r[at]
    is_narrow = r * r * derivatives > NARROW_WELL
    return float(2e-3 * (survey.N[at] * r * derivatives)[is_narrow].max(initial=0))


def _deepest_well(survey: Survey, p2: Array, ceiling: float) -> int:
    """Return the index of the radius at which the two sides will be matched.

    That is the minimum of `Survey.upper`, the effective potential of the positive branch. If that
    lies above the ceiling, it is the radius that comes nearest to being classically allowed.
    """
    heights = survey.upper.min(axis=0)
    if heights.min() < ceiling:
        return int(np.argmin(heights))
    return int(np.argmax(p2 * survey.r**2))


def _decay_from_wells(r: Array, p2: Array, wells: Array) -> Array:
    """Return ∫|p| dr from the nearest well. p², the mask `wells` and the result are as [r].

    Outwards a state may fall more slowly than that by one power of r, which matters when it is
    barely bound. So one power is taken off on that side.
    """
    rate = np.sqrt(np.maximum(-p2, 0))
    depths = np.zeros((2, len(rate)))
    rates = np.array([rate, np.maximum(rate - 1 / r, 0)])
    # The smaller rate of each step's two ends never overstates the decay. One step counts for at
    # most 2 DECAY, or a huge term would round away all that follows it in the sum.
    steps = np.minimum(rates[:, 1:], rates[:, :-1]) * (r[1:] - r[:-1])
    np.cumsum(np.minimum(steps, 2 * DECAY), axis=1, out=depths[:, 1:])
    inwards, outwards = depths
    # The running integrals at the next well outwards, and at the last well inwards.
    ahead = np.minimum.accumulate(np.where(wells, inwards, np.inf)[::-1])[::-1]
    behind = np.maximum.accumulate(np.where(wells, outwards, -np.inf))
    return np.minimum(ahead - inwards, outwards - behind)


def _parts_needed(r: Array, p2: Array, decay: Array) -> Array | None:
    """Return into how many parts to cut each step of r, or None if p is resolved where states live.

    p² and `Window.decay` are as [r].
    """
    p, widths = np.copysign(np.sqrt(np.abs(p2)), p2), r[1:] - r[:-1]
    phase = np.maximum(np.abs(p[1:]), np.abs(p[:-1])) * widths
    # Near a pole p grows as 1/r, which even steps in ln r resolve. So the change of p r is tested.
    turn = p * r
    change = np.abs(turn[1:] - turn[:-1]) * widths / r[1:]
    excess = np.maximum(phase / STEP_PHASE, change / STEP_CHANGE)
    excess[np.minimum(decay[1:], decay[:-1]) >= DECAY] = 0
    if not excess.max() > 1:
        return None
    # Half as many parts again as seem needed usually save a further round.
    return np.minimum(1.5 * excess, MOST_PARTS - 1).astype(int) + 1
