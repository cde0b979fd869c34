"""One batch of levels from the Pruefer phase."""

from collections.abc import Iterable

from vortex_spectra.solvers.pruefer.solver import solve
from vortex_spectra.storage.columns import Columns
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.stages.batch import shoot


def compute(backgrounds: Columns, study: Section, batch: Iterable[int]) -> Columns:
    return shoot(backgrounds, study, batch, "pruefer", solve)
