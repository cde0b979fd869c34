"""Expand j = "all" into the angular momenta j at which a particle may have a bound level.

The centrifugal barrier rises with |j|, and in the end fills any well of short range. So j is
stepped outwards in both directions, until no classically allowed region is left below the
continuum. No solver is asked.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_ABS_J
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.energies import binds_without_end, edge_margins
from vortex_spectra.solvers.survey import Survey, first_grid

#: The value of the argument j that asks for every j.
ALL = "all"
#: The search ends only after this many steps in j without a classically allowed well. A level may
#: be bound without one, as its barrier is (κ - ½)²/r² and not κ²/r², with κ ∝ j. That difference
#: is worth less than one step.
SPARE_STEPS = 3
#: The search for a well starts at this fraction of the system's shortest length.
FIRST_RADIUS = 1e-3


def j_choices(
    particle_class: type[Particle], background: Background, arguments: Mapping[str, Any]
) -> list[dict[str, float]]:
    """Return the overrides of a particle's arguments, one for each radial problem that they pose.

    Args:
        particle_class: The class of the particle, such as `Oscillator`.
        background: Its metric.
        arguments: Its parameters, as the user gave them.

    Returns:
        With j = "all", `{"j": value}` for each j that may bind. Otherwise one empty mapping.

    Raises:
        InputError: j is "all", and every j binds.
    """
    j = arguments.get("j")
    if not (isinstance(j, str) and j == ALL):
        return [{}]
    return [{"j": value} for value in _candidates(particle_class, background, arguments)]


def _candidates(
    particle_class: type[Particle], background: Background, arguments: Mapping[str, Any]
) -> list[float]:
    """Return, in order, every j that binds and a few that do not. See `j_choices`."""
    background = background.snapshot()
    least = particle_class.least_j(background, arguments)
    values = particle_class.cleaned(background, {**arguments, "j": least})
    particle = particle_class(background, **values)
    if not particle.system.gap.exists:
        # The two continua meet, so no j binds.
        return sorted({-least + 0.0, least})
    r = first_grid(
        particle.system, FIRST_RADIUS * particle.system.lengths.shortest, particle.breakpoints
    )
    chosen = set()
    for sign in (1, -1):
        j, steps_without_well, previous_barrier = sign * least, 0, None
        while steps_without_well < SPARE_STEPS:
            if abs(j) > MAX_ABS_J:
                raise InputError(f"j = 'all' would pass the limit of |j| = {MAX_ABS_J}.")
            chosen.add(j + 0.0)  # Adding 0.0 turns -0.0 into 0.0.
            has_well, barrier = _well_and_barrier(particle.changed({"j": j}), r)
            # A coupling such as a flux may cancel the barrier at some larger j.
            rises = previous_barrier is not None and (barrier >= previous_barrier).all()
            steps_without_well = steps_without_well + 1 if rises and not has_well else 0
            j, previous_barrier = j + sign, barrier
    return sorted(chosen)


def _well_and_barrier(particle: Particle, r: Array) -> tuple[bool, Array]:
    """Tell whether a well reaches below the continuum, and return the barrier on the radii r.

    The barrier may depend on E. Once it rises with |j| on both edges of the gap, it is lowest on
    one of them. So those two stand for all energies. A fall to the centre counts as a well.
    """
    at_edges = [particle.at_continuum(edge) for edge in ("upper", "lower")]
    systems = [x.system for x in dict.fromkeys(at_edges)]
    barrier = np.array([system.barrier(r) for system in systems])
    if any(system.falls_to_centre for system in systems):
        return True, barrier
    edge = particle.system.gap.upper
    if np.isinf(edge) or binds_without_end(systems[0]):
        raise InputError(
            "j = 'all' needs a continuum and a well of short range, but every j binds for "
            f"{particle}. Give a list of j."
        )
    # `upper` is the least energy at which a classical particle can be at each radius.
    lowest = min(Survey(system, r).upper.min() for system in systems)
    return bool(lowest < edge - edge_margins(particle.system)[1] / 2), barrier
