"""The values of j at which a particle below a continuum may have a level."""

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

ALL = "all"
#: The search ends only after this many steps in j without a classically allowed well. A level may
#: be bound without one, as its barrier is (κ - ½)²/r² and not κ²/r², with κ ∝ j. That difference
#: is worth less than one step.
SPARE = 3


def j_choices(
    kind: type[Particle], background: Background, arguments: Mapping[str, Any]
) -> list[dict[str, float]]:
    """Return the overrides of a particle's arguments, one for each radial problem that they pose.

    With j = "all" that is `{"j": value}` for each j that may bind, and otherwise one empty mapping.

    Raises:
        InputError: j is "all", and every j binds.
    """
    j = arguments.get("j")
    if not (isinstance(j, str) and j == ALL):
        return [{}]
    return [{"j": value} for value in candidates(kind, background, arguments)]


def candidates(
    kind: type[Particle], background: Background, arguments: Mapping[str, Any]
) -> list[float]:
    """Return, in order, every j that binds and a few that do not. No solver is asked.

    Raises:
        InputError: Every j binds.
    """
    background = background.snapshot()
    least = kind.least_j(background, arguments)
    values = kind.cleaned(background, {**arguments, "j": least})
    first = kind(background, **values)
    if not first.system.gap.is_open:
        return sorted({-least + 0.0, least})
    r = first_grid(first.system, 1e-3 * first.system.lengths[0], first.breakpoints)
    chosen = set()
    for sign in (1, -1):
        j, without_well, previous = sign * least, 0, None
        while without_well < SPARE:
            if abs(j) > MAX_ABS_J:
                raise InputError(f"j = 'all' would pass the limit of |j| = {MAX_ABS_J}.")
            chosen.add(j + 0.0)
            has_well, barrier = _well_and_barrier(first.changed({"j": j}), r)
            # A coupling such as a flux may cancel the barrier at some larger j.
            rises = previous is not None and (barrier >= previous).all()
            without_well = without_well + 1 if rises and not has_well else 0
            j, previous = j + sign, barrier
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
    lowest = min(Survey(system, r).upper.min() for system in systems)
    return bool(lowest < edge - edge_margins(particle.system)[1] / 2), barrier
