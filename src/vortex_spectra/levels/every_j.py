"""The values of j at which a particle below a continuum may have a level."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_ABS_J
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.energies import binds_without_end, edge_margins
from vortex_spectra.solvers.survey import Survey, first_grid

ALL = "all"
#: A level may be bound though p² < 0 everywhere, as its barrier is (κ - ½)² and not κ². That gains
#: it less than one step in j. The search ends only after this many steps without a well.
SPARE = 3


def j_choices(
    kind: type[Particle], background: Background, arguments: Mapping[str, Any]
) -> list[dict[str, float]]:
    """Return what to lay over a particle's arguments for each radial problem that they describe.

    With j = "all" that is `{"j": value}` for each j that may bind, and otherwise one empty mapping.

    Raises:
        InputError: j is "all", and every j binds.
    """
    j = arguments.get("j")
    if not (isinstance(j, str) and j == ALL):
        return [{}]
    return [{"j": value} for value in candidates(kind, background, arguments)]


def candidates(
    kind: type[Particle], background: Background, given: Mapping[str, Any]
) -> list[float]:
    """Return, in order, every j that binds and a few that do not. No solver is asked.

    Raises:
        InputError: Every j binds.
    """
    background = background.snapshot()
    least, found = kind.least_j(background, given), set()
    values = kind.cleaned(background, {**given, "j": least})
    for sign in (1, -1):
        j, empty, before = sign * least, 0, None
        while empty < SPARE:
            if abs(j) > MAX_ABS_J:
                raise InputError(f"j = 'all' would pass the limit of |j| = {MAX_ABS_J}.")
            particle = kind(background, **values | {"j": j})
            if particle.needs_trial_energy and np.isfinite(particle.system.gap.upper):
                # The last level to be bound lies at the edge.
                particle = particle.at_energy(particle.sign * particle.system.gap.upper)
            system = particle.system
            found.add(j + 0.0)
            if not system.gap.is_open:
                break
            if np.isinf(system.gap.upper) or binds_without_end(system):
                raise InputError(
                    f"j = 'all' needs a continuum and a well of short range, but every j binds for "
                    f"{particle}. Give a list of j."
                )
            if before is None:
                r = first_grid(system, 1e-3 * system.lengths[0], particle.breakpoints)
            has_well = (
                Survey(system, r).upper.min() < system.gap.upper - edge_margins(system)[1] / 2
            )
            # A flux or a tensor potential may cancel the barrier at some larger j.
            barrier = system.barrier(r)
            rises = before is not None and (barrier >= before).all()
            empty = empty + 1 if rises and not has_well else 0
            j, before = j + sign, barrier
    return sorted(found)
