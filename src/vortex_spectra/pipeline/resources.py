"""The memory and the time that a job asks of a cluster, and which jobs share one submission.

Both are estimated from the size of the job's work: its cases (combinations of a study's parameters)
and the levels of each. A job solves one batch of cases, or gathers a whole study.
"""

import math
from typing import Any

from vortex_spectra.particles.oscillator import BARE
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.studies import cases

#: The memory of any job. It takes under 300 MB, and the SLURM plugin adds two processes of 165 MB.
MEMORY_MB = 1000
#: The memory of a Galerkin job, whose largest matrices need more.
GALERKIN_MEMORY_MB = 2500
#: The further memory for each level, as a job that gathers a study holds a row for each.
MEMORY_MB_PER_LEVEL = 0.003
#: The further memory for each wave function, which has hundreds of rows.
MEMORY_MB_PER_STATE = 0.3
#: The least time of any job, which covers its start on a busy node.
MINUTES = 3

# Each of the following times is some five times what is measured for the slowest solver.
#: One level of the paper's oscillator.
BARE_SECONDS = 0.02
#: One level with further couplings, or of a typed equation.
COUPLED_SECONDS = 0.2
#: One level of a system with two channels, such as one with kz.
TWO_CHANNEL_SECONDS = 1.5
#: The field equations of one vortex.
BACKGROUND_SECONDS = 1.0
#: One case in a fixed basis of a thousand functions. This grows as the cube of the size.
BASIS_SECONDS = 30.0
#: One case of each table of a scattering study, if no other energy shares its work.
WAVE_SECONDS = {"phases": 0.5, "cross_section": 20.0}

#: The number of levels that is assumed for a case which asks for all of them.
ALL_LEVELS = 30
#: The number of values of j that is assumed for `j: all`.
ALL_J = 10


class Needs:
    """The `resources` of the rules: memory in MB, and time in minutes.

    Snakemake calls a method with a job's wildcards, and with the number of the attempt, which
    starts at 1. Each retry of a failed job gets that many times as much.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def memory(self, wildcards: Any, attempt: int) -> int:
        """Return the memory of an ordinary job."""
        return attempt * int(MEMORY_MB + MEMORY_MB_PER_LEVEL * self._levels(wildcards))

    def galerkin_memory(self, wildcards: Any, attempt: int) -> int:
        """Return the memory of a job that diagonalises matrices."""
        return attempt * int(GALERKIN_MEMORY_MB + MEMORY_MB_PER_LEVEL * self._levels(wildcards))

    def states_memory(self, wildcards: Any, attempt: int) -> int:
        """Return the memory of a job that holds the wave functions of a study."""
        return attempt * int(MEMORY_MB + MEMORY_MB_PER_STATE * self._levels(wildcards))

    def minutes(self, wildcards: Any, attempt: int) -> int:
        """Return the time of a job whose work does not grow with a study."""
        return attempt * MINUTES

    def background_minutes(self, wildcards: Any, attempt: int) -> int:
        """Return the time to solve a batch of backgrounds."""
        count = len(range(*self.plan.backgrounds_in_batch(wildcards)))
        return _minutes(BACKGROUND_SECONDS * count, attempt)

    def wave_minutes(self, wildcards: Any, attempt: int) -> int:
        """Return the time for a batch of phase shifts or cross-sections."""
        return _minutes(WAVE_SECONDS[wildcards.table] * self._cases(wildcards), attempt)

    def solver_minutes(self, wildcards: Any, attempt: int) -> int:
        """Return the time to find the levels of a batch."""
        return _minutes(self._solver_seconds(wildcards), attempt)

    def galerkin_minutes(self, wildcards: Any, attempt: int) -> int:
        """Return `solver_minutes`, with more if the study fixes the size of the Galerkin basis."""
        seconds = self._solver_seconds(wildcards)
        basis = self.plan.studies[wildcards.study]["galerkin"]
        if basis:
            seconds += BASIS_SECONDS * (basis["size"] / 1000) ** 3 * self._cases(wildcards)
        return _minutes(seconds, attempt)

    def table_minutes(self, wildcards: Any, attempt: int) -> int:
        """Return the time of a job that starts from known levels: a tenth of the solver's."""
        return _minutes(self._solver_seconds(wildcards) / 10, attempt)

    def group(self, wildcards: Any) -> str | None:
        """Return the group of a study's jobs. Only a study of one batch is submitted as a whole."""
        return "study" if len(self.plan.case_batches(wildcards)) == 1 else None

    def _solver_seconds(self, wildcards: Any) -> float:
        """Return the time to find a job's levels, which depends on the kind of equation."""
        study = self.plan.studies[wildcards.study]
        if cases.is_equation(study):
            return COUPLED_SECONDS * self._levels(wildcards)
        names = cases.particle_lists(study).keys()
        # BARE has the names of the oscillator's parameters without any further coupling.
        per_level = BARE_SECONDS if names <= BARE else COUPLED_SECONDS
        if cases.particle_kind(study).channels_with(names) == 2:
            per_level = TWO_CHANNEL_SECONDS
        return per_level * self._levels(wildcards) * (ALL_J if cases.has_every_j(study) else 1)

    def _cases(self, wildcards: Any) -> int:
        """Return the number of cases in a job's batch, or in its study if it has no batch."""
        batches = self.plan.case_batches(wildcards)
        # Batches differ in size by at most one case.
        return len(batches[-1]) if wildcards.get("batch") else batches[-1].stop

    def _levels(self, wildcards: Any) -> int:
        """Return the number of levels in a job's cases, or 0 if the job belongs to no study."""
        if wildcards.get("study") is None:
            return 0
        return self._cases(wildcards) * (self.plan.studies[wildcards.study]["levels"] or ALL_LEVELS)


def _minutes(seconds: float, attempt: int) -> int:
    return attempt * (MINUTES + math.ceil(seconds / 60))
