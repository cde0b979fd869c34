"""One batch of levels from the second-order equation."""

from collections.abc import Iterable

from vortex_spectra.solvers.second_order.solver import solve
from vortex_spectra.storage.columns import Columns
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.stages.batch import shoot


def compute(backgrounds: Columns, study: Section, batch: Iterable[int]) -> Columns:
    return shoot(backgrounds, study, batch, "second_order", solve)
