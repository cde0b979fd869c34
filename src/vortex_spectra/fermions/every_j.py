"""The values of j at which a fermion below a continuum may have a level."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.limits import MAX_ABS_J
from vortex_spectra.solvers.energies import binds_without_end, edge_margins
from vortex_spectra.solvers.survey import Survey, first_grid

ALL = "all"
#: A level may be bound though p² < 0 everywhere, as its barrier is (κ - ½)² and not κ². That gains
#: it less than one step in j. The search ends only after this many steps without a well.
SPARE = 3


def candidates(
    kind: type[Fermion], background: Background, given: Mapping[str, Any]
) -> list[float]:
    """Return, in order, every j that binds and a few that do not. No solver is asked.

    Raises:
        InputError: Every j binds.
    """
    values, least, found = (
        kind.cleaned(background, {**given, "j": 0.5}),
        kind.least_j(background),
        set(),
    )
    for sign in (1, -1):
        j, empty, before = sign * least, 0, None
        while empty < SPARE:
            if abs(j) > MAX_ABS_J:
                raise InputError(f"j = 'all' would pass the limit of |j| = {MAX_ABS_J}.")
            fermion = kind(background, **values | {"j": j})
            found.add(j + 0.0)
            if not fermion.gap.is_open:
                break
            if np.isinf(fermion.gap.upper) or binds_without_end(fermion):
                raise InputError(
                    f"j = 'all' needs a continuum and a well of short range, but every j binds for "
                    f"{fermion}. Give a list of j."
                )
            if before is None:
                r = first_grid(fermion, 1e-3 * fermion.lengths[0])
            has_well = (
                Survey(fermion, r).upper.min() < fermion.gap.upper - edge_margins(fermion)[1] / 2
            )
            # A flux or a tensor potential may cancel the barrier at some larger j.
            barrier = np.abs(fermion.coefficients(r).B.diagonal())
            rises = before is not None and (barrier >= before).all()
            j, empty, before = j + sign, 0 if has_well or not rises else empty + 1, barrier
    return sorted(found)
