"""What a job asks of a cluster, and which jobs share one submission."""

import math
from typing import Any

from vortex_spectra.fermions.oscillator import BARE
from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases

#: A job takes under 300 MB. The SLURM plugin adds two Snakemake processes of 165 MB.
MEMORY_MB, GALERKIN_MEMORY_MB = 1000, 2500
MEMORY_MB_PER_LEVEL = 0.003
MINUTES = 3
#: Seconds for each level, some five times what is measured. Galerkin is the slowest beyond
#: the bare oscillator, and a second channel multiplies its cost.
BARE_SECONDS, COUPLED_SECONDS, TWO_CHANNEL_SECONDS = 0.02, 0.2, 1.5
#: Seconds for a vortex, and for a fixed basis of a thousand functions, which grow as its cube.
BACKGROUND_SECONDS, BASIS_SECONDS = 1.0, 30.0
#: Seconds for a case of a scattering study, if no other energy shares its work.
WAVE_SECONDS = {"phases": 0.5, "cross_section": 20.0}
#: The levels that a case is taken to have when all are asked for.
ALL_LEVELS = 30
#: And the values of j that it is taken to have when all of those are.
ALL_J = 10


class Requests:
    """Each method is called by Snakemake, which passes the arguments that it names."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def memory(self, wildcards: Any, attempt: int, rulename: str) -> int:
        base = GALERKIN_MEMORY_MB if rulename == "galerkin" else MEMORY_MB
        rows = 100 if rulename in ("wavefunctions", "study_densities") else 1
        return attempt * int(base + MEMORY_MB_PER_LEVEL * rows * self._levels(wildcards))

    def minutes(self, wildcards: Any, attempt: int, rulename: str) -> int:
        seconds = 0.0
        if rulename == "background":
            seconds = BACKGROUND_SECONDS * self._cases(wildcards, rulename)
        elif rulename == "waves":
            seconds = WAVE_SECONDS[wildcards.table] * self._cases(wildcards)
        elif rulename in (*METHODS, "shifts", "wavefunctions", "observables"):
            study = self.plan.studies[wildcards.study]
            names = cases.fermion_lists(study).keys()
            each = BARE_SECONDS if names <= BARE else COUPLED_SECONDS
            if cases.fermion_kind(study).channels_with(names) == 2:
                each = TWO_CHANNEL_SECONDS
            seconds = (
                each
                * self._levels(wildcards)
                / (1 if rulename in (*METHODS, "observables") else 10)
            )
            seconds *= ALL_J if cases.has_every_j(study) else 1
            if rulename == "galerkin" and study["galerkin"]:
                seconds += (
                    BASIS_SECONDS * (study["galerkin"]["size"] / 1000) ** 3 * self._cases(wildcards)
                )
        return attempt * (MINUTES + math.ceil(seconds / 60))

    def group(self, wildcards: Any) -> str | None:
        """Submit a small study as one job, and all that follows the studies as another.

        A study of several batches is left ungrouped, so that they run side by side.
        """
        if wildcards.get("study") is None:
            return "summary"
        return "study" if len(self.plan.solver_batches(wildcards)) == 1 else None

    def _cases(self, wildcards: Any, stage: str = "") -> int:
        batches = self.plan.batches[wildcards.study].get(stage) or self.plan.solver_batches(
            wildcards
        )
        return len(batches[int(wildcards.batch)]) if wildcards.get("batch") else batches[-1].stop

    def _levels(self, wildcards: Any) -> int:
        if wildcards.get("study") is None:
            return 0
        batches = self.plan.solver_batches(wildcards)
        count = len(batches[0]) + 1 if wildcards.get("batch") else batches[-1].stop
        return int(count * (self.plan.studies[wildcards.study]["levels"] or ALL_LEVELS))
