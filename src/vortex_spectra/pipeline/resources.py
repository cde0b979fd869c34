"""What a job asks of a cluster, and which jobs share one submission."""

import math
from typing import Any

from vortex_spectra.particles.oscillator import BARE
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.studies import cases

#: A job takes under 300 MB. The SLURM plugin adds two Snakemake processes of 165 MB.
MEMORY_MB = 1000
#: Galerkin's largest matrices need more.
GALERKIN_MEMORY_MB = 2500
#: A job that gathers a study holds a row for each level.
MEMORY_MB_PER_LEVEL = 0.003
#: One of wave functions holds hundreds.
MEMORY_MB_PER_STATE = 0.3
MINUTES = 3
#: Seconds for each level, some five times what is measured. Galerkin is the slowest beyond
#: the bare oscillator, and a second channel multiplies its cost.
BARE_SECONDS, COUPLED_SECONDS, TWO_CHANNEL_SECONDS = 0.02, 0.2, 1.5
#: The seconds for a vortex.
BACKGROUND_SECONDS = 1.0
#: Those for a fixed basis of a thousand functions, which grow as the cube of its size.
BASIS_SECONDS = 30.0
#: Seconds for a case of a scattering study, if no other energy shares its work.
WAVE_SECONDS = {"phases": 0.5, "cross_section": 20.0}
#: The levels that a case is taken to have when all are asked for.
ALL_LEVELS = 30
#: And the values of j that it is taken to have when all of those are.
ALL_J = 10


class Needs:
    """Snakemake calls each method for a job. A later `attempt` at a failed job gets more."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def memory(self, wildcards: Any, attempt: int) -> int:
        return attempt * int(MEMORY_MB + MEMORY_MB_PER_LEVEL * self._levels(wildcards))

    def galerkin_memory(self, wildcards: Any, attempt: int) -> int:
        return attempt * int(GALERKIN_MEMORY_MB + MEMORY_MB_PER_LEVEL * self._levels(wildcards))

    def states_memory(self, wildcards: Any, attempt: int) -> int:
        return attempt * int(MEMORY_MB + MEMORY_MB_PER_STATE * self._levels(wildcards))

    def minutes(self, wildcards: Any, attempt: int) -> int:
        return attempt * MINUTES

    def background_minutes(self, wildcards: Any, attempt: int) -> int:
        count = len(range(*self.plan.backgrounds_in_batch(wildcards)))
        return _minutes(BACKGROUND_SECONDS * count, attempt)

    def wave_minutes(self, wildcards: Any, attempt: int) -> int:
        return _minutes(WAVE_SECONDS[wildcards.table] * self._cases(wildcards), attempt)

    def solver_minutes(self, wildcards: Any, attempt: int) -> int:
        return _minutes(self._solver_seconds(wildcards), attempt)

    def galerkin_minutes(self, wildcards: Any, attempt: int) -> int:
        seconds = self._solver_seconds(wildcards)
        basis = self.plan.studies[wildcards.study]["galerkin"]
        if basis:
            seconds += BASIS_SECONDS * (basis["size"] / 1000) ** 3 * self._cases(wildcards)
        return _minutes(seconds, attempt)

    def table_minutes(self, wildcards: Any, attempt: int) -> int:
        """A job that starts from known levels takes a tenth of the time that found them."""
        return _minutes(self._solver_seconds(wildcards) / 10, attempt)

    def group(self, wildcards: Any) -> str | None:
        """Submit a study of one batch as one job. Several batches run side by side, ungrouped."""
        return "study" if len(self.plan.case_batches(wildcards)) == 1 else None

    def _solver_seconds(self, wildcards: Any) -> float:
        study = self.plan.studies[wildcards.study]
        if cases.is_equation(study):
            return COUPLED_SECONDS * self._levels(wildcards)
        names = cases.particle_lists(study).keys()
        each = BARE_SECONDS if names <= BARE else COUPLED_SECONDS
        if cases.particle_kind(study).channels_with(names) == 2:
            each = TWO_CHANNEL_SECONDS
        return each * self._levels(wildcards) * (ALL_J if cases.has_every_j(study) else 1)

    def _cases(self, wildcards: Any) -> int:
        batches = self.plan.case_batches(wildcards)
        # Batches differ in size by at most one case.
        return len(batches[-1]) if wildcards.get("batch") else batches[-1].stop

    def _levels(self, wildcards: Any) -> int:
        if wildcards.get("study") is None:
            return 0
        return self._cases(wildcards) * (self.plan.studies[wildcards.study]["levels"] or ALL_LEVELS)


def _minutes(seconds: float, attempt: int) -> int:
    return attempt * (MINUTES + math.ceil(seconds / 60))
