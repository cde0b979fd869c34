"""Semiclassical guesses at the wanted levels, and the bounds in energy that hold them.

Level n lies near the energy at which the action ∫p dr of `survey.py`, for the local wavenumber p,
equals π n + θ_L - θ_R. The two angles are arctan(V/U) on the axis and far away (Bohr and
Sommerfeld's rule). With a range of radii, the guesses and bounds make up the `Window` from which a
solver starts.

The *gap* is the range of energies between the two continua, and an *edge* is one of its ends. The
*margin* is the distance from an edge within which no level is returned. U and V are the components
of the radial system in `solvers/system.py`, m its mass, N the lapse and `vector` the potential
energy. It has one channel, or two if it couples two spins or chiralities.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_LEVELS
from vortex_spectra.solvers.survey import Survey
from vortex_spectra.solvers.system import RadialDomain, RadialSystem

#: Levels are returned if they lie at least this far, relatively, from a continuum. It is a little
#: under the 1e-6 that the manual promises, so that rounding drops no promised level.
EDGE_MARGIN = 0.99e-6
#: The window's bound lies inside that margin, at this fraction of it from the continuum.
BOUND_MARK = 0.7
#: A solver counts the levels at this fraction. The distances from here to the bound and to the
#: last returned level exceed the error of a coarse mesh, so every mesh brackets what was counted.
COUNT_MARK = 0.85
#: A tail is tested at these multiples of the system's longest length, where it is a pure power.
TAIL_RADII = np.array([1e3, 1e4])


class Energies(NamedTuple):
    """The part of a window that concerns the energy."""

    #: The wanted levels lie between these two energies.
    floor: float
    ceiling: float
    #: A semiclassical guess at each level, from the label `first` upwards.
    guesses: Array
    #: The spacing of the levels nearest to E = 0.
    spacing: float
    #: The label of the lowest level above the floor.
    first: int = 0
    #: Whether a continuum sets the floor, and whether one sets the ceiling. A solver must then
    #: count the levels.
    open_below: bool = False
    open_above: bool = False
    #: Whether m is a positive constant and there is no vector potential, as in the paper. Then no
    #: level lies near zero by a cancellation, and each keeps all its relative digits.
    has_constant_mass: bool = False


def edge_margins(system: RadialDomain) -> tuple[float, float]:
    """Return how far from the lower and from the upper continuum a returned level must lie."""
    # The margin is relative to the edge's energy, kept between 1/100 and 1 of half the gap.
    half = (system.gap.upper - system.gap.lower) / 2
    if half == np.inf:
        half = 1 / system.lengths.shortest
    lower, upper = (EDGE_MARGIN * min(max(abs(edge), half / 100), half) for edge in system.gap)
    return lower, upper


def binds_without_end(system: RadialSystem) -> bool:
    """Tell whether infinitely many levels lie below the continuum, as under a Coulomb tail.

    They do if r²p² at the continuum's edge is still positive and growing far away.
    """
    if not (system.gap.exists and np.isfinite(system.gap.upper)):
        return False
    survey = Survey(system, system.lengths.longest * TAIL_RADII)
    near, far = (survey.r**2 * survey.p2(system.gap.upper)).max(axis=0)
    # Under a Coulomb tail r²p² grows tenfold between the two radii, and under 1/r² not at all.
    return bool(far > max(2 * near, 1))


def too_many_levels(amount: str | None) -> InputError:
    """Word the refusal of levels=None. `amount` is such as "About 3000", or None for no end."""
    if amount is None:
        return InputError(
            "levels=None asks for all levels below the continuum, but this particle is confined, "
            "and has infinitely many. Give their number."
        )
    return InputError(
        f"{amount} levels lie below the continuum, and at most {MAX_LEVELS} can be found at once. "
        "Give their number."
    )


def choose_energies(
    system: RadialSystem,
    survey: Survey,
    count: int | None,
    spare: int,
    offset: float,
    margins: tuple[float, float],
) -> Energies:
    """Estimate the wanted levels, and choose a floor and a ceiling between which they lie.

    The guesses come from Bohr and Sommerfeld's rule. The ceiling lies `spare` levels above the last
    wanted one, and the floor a little below the lowest energy that a level can have. A continuum
    cuts either short. If an estimate is wrong, the solver's own count shows it, and this is called
    again with a larger `spare`.

    Args:
        system: The radial system.
        survey: Its coefficients on a grid.
        count: How many levels are wanted, or None for all below the continuum.
        spare: How many further levels the window should hold.
        offset: θ_L - θ_R of the two ends, which is the constant in Bohr and Sommerfeld's rule.
        margins: How far from the lower and the upper continuum a returned level must lie.

    Raises:
        InputError: All levels are asked for, and there are too many or infinitely many.
    """
    lowest = system.gap.lower + BOUND_MARK * margins[0]
    highest = system.gap.upper - BOUND_MARK * margins[1]
    # Two channels give two ladders, whose merged levels lie half a rung below the summed rule.
    offset -= np.pi * (system.channels - 1) / 2

    def last_level_below(energy: float) -> int:
        """Estimate the label of the highest level below an energy, or return 0."""
        return max(int((survey.action(np.array([energy]))[0] - offset) / np.pi), 0)

    # First, which levels are wanted. Those below the lower continuum's edge have sunk into it.
    # `bottom` is the least of the effective potential, which includes the centrifugal barrier.
    bottom = float(survey.upper.min())
    first = last_level_below(lowest) if bottom < lowest else 0
    if count is None and highest == np.inf:
        raise too_many_levels(None)
    if count is None:
        # The rule may miss the last two.
        count = last_level_below(highest) - first + 2
        if count > MAX_LEVELS + 2:
            raise too_many_levels(f"About {count}")
    # Second, their energies. The action is inverted at each wanted level, and at two more values.
    # The first gives the ceiling, `spare` levels higher (one more for two channels) and midway
    # between two levels. The second lies π above the action at E = 0, or at the bottom if that is
    # higher, and gives the spacing there.
    n = np.arange(first, first + count + 2.0)
    n[-2] += spare + system.channels - 1.5
    wanted = np.maximum(np.pi * n + offset, 0)
    wanted[-1] = np.pi + (survey.action(np.zeros(1))[0] if bottom < 0 else 0)
    inverted = survey.invert_action(wanted, highest)
    guesses, ceiling = inverted[:-2], float(inverted[-2])
    spacing = float(inverted[-1]) - max(bottom, 0)
    # Third, the floor.
    rest = _rest_energies(survey)
    least_rest, open_above = float(rest.min()), ceiling == highest
    if least_rest >= highest:
        # Nothing is bound. A count at any energy well inside the gap will confirm that, and 1e5
        # margins lie a tenth of the edge's energy below it.
        least_rest = ceiling = highest - 1e5 * margins[1]
    has_constant_mass = least_rest > 0 and not (
        survey.vector.any() or (survey.m != survey.m[0]).any()
    )
    # The depth of the well below the ceiling, or a stand-in if the ceiling lies under its bottom.
    depth = ceiling - bottom if bottom < ceiling else max(ceiling - least_rest, margins[1])
    # A level may lie exactly at the least rest energy, as the oscillator's E = M does. So the floor
    # is a few percent of the depth lower, and more with each retry. A positive one stays positive.
    floor = least_rest - min(0.01 * spare**2 * depth, least_rest / 2 if least_rest > 0 else np.inf)
    if not open_above or lowest == -np.inf:
        # An attractive Coulomb term sends the rest energy to -∞ on the axis, and with it that
        # floor. Unless the whole gap is searched, a better one lies `spare`/2 depths below the rest
        # energy where states live. If a level lies lower still, the window is widened.
        floor = max(floor, min(_rest_energy_of_states(system, survey), ceiling) - spare / 2 * depth)
    floor = max(floor, lowest)
    for end, at in ((system.inner, 0), (system.outer, -1)):
        if end.fixed_angle == 0 and not first:
            # With V = 0 on a wall, U = exp(-∫B dr) may cling to it, and the action misses that.
            guesses[:1] = np.minimum(guesses[:1], rest[at])
    # Last, every guess must lie strictly inside the bounds.
    inset = (ceiling - floor) * 1e-9
    guesses = np.minimum(np.maximum(guesses, floor + inset), ceiling - inset)
    spacing = spacing if spacing > 0 else ceiling - floor
    return Energies(
        floor, ceiling, guesses, spacing, first, floor == lowest, open_above, has_constant_mass
    )


def _rest_energies(survey: Survey) -> Array:
    """Return the energy of a particle at rest, at each radius of the survey.

    No level lies below all of these, since the Pruefer angle can then not reach a level's value.
    """
    return np.asarray(survey.vector + survey.N * survey.m)


def _rest_energy_of_states(system: RadialSystem, survey: Survey) -> float:
    """Return the least rest energy where a state may live: in the deepest well, or on a wall."""
    places = [int(np.argmin(survey.upper.min(axis=0)))]
    places += [at for end, at in ((system.inner, 0), (system.outer, -1)) if end.is_wall]
    return float(_rest_energies(survey)[places].min())
