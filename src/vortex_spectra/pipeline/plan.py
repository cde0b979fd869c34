"""The files of a run, and the task that each job is given."""

import hashlib
import json
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.pipeline.fingerprint import (
    PACKAGE,
    content_hash,
    fingerprint,
    module_file,
    sources,
)
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases

#: Snakemake calls such a function with a job's wildcards.
Lookup = Callable[[Any], Any]
#: The keys of a study on which its levels do not depend.
PRESENTATION = ("plot", "table", "wavefunctions", "observables")
#: The solvers of a scattering study.
WAVE_METHODS = ("pruefer", "second_order")
#: A cross-section sums some dozens of partial waves, so its batches are this much smaller.
CROSS_SECTION_COST = 5


def study_file(study: str, name: str = "levels.parquet") -> str:
    return f"results/studies/{study}/{name}"


class Plan:
    """`versions(plots)` names what a job runs on, with or without the plotting library."""

    def __init__(
        self, settings: cases.Section, script: Path, versions: Callable[[bool], Any]
    ) -> None:
        self.settings, self.studies = settings, settings["studies"]
        self._script, self._versions = script, versions
        self.batches = {name: self._cut(name, settings["batch_size"]) for name in self.studies}
        self._code, self._content = cache(self._read_code), cache(content_hash)

    def _cut(self, name: str, size: int) -> dict[str, list[range]]:
        """Return the batches of each stage that has them. One of waves is named table_method."""
        batches = {"background": cases.background_batches(self.studies[name], size)}
        for table in cases.tables(self.studies[name]):
            stages = METHODS if table == "levels" else [f"{table}_{x}" for x in WAVE_METHODS]
            most = max(size // CROSS_SECTION_COST, 1) if table == "cross_section" else size
            batches |= dict.fromkeys(stages, cases.case_batches(self.of_table(name, table), most))
        return batches

    def solver_batches(self, wildcards: Any) -> list[range]:
        """Return the batches of cases of the table that a job works on."""
        table = wildcards.get("table") or cases.tables(self.studies[wildcards.study])[0]
        return self.batches[wildcards.study]["pruefer" if table == "levels" else f"{table}_pruefer"]

    def batch_files(self, study: str, stage: str) -> list[str]:
        count = len(self.batches[study][stage])
        return [study_file(study, f"{stage}/{i}.parquet") for i in range(count)]

    def all_batches(self, stage: str) -> Lookup:
        return lambda wildcards: self.batch_files(wildcards.study, stage)

    def backgrounds_of_batch(self, wildcards: Any) -> list[str]:
        """Return the files of the backgrounds that one batch of cases stands on."""
        study = wildcards.study
        batches = self.solver_batches(wildcards)
        each = batches[-1].stop // cases.size(self.studies[study]["background"])
        first, last = (batches[int(wildcards.batch)][i] // each for i in (0, -1))
        return [
            study_file(study, f"background/{i}.parquet")
            for i, held in enumerate(self.batches[study]["background"])
            if held.start <= last and held.stop > first
        ]

    def waves(self, wildcards: Any) -> dict[str, list[str]]:
        table = wildcards.get("table") or "phases"
        return {x: self.batch_files(wildcards.study, f"{table}_{x}") for x in WAVE_METHODS}

    def main_table(self, wildcards: Any) -> str:
        return study_file(
            wildcards.study, f"{cases.tables(self.studies[wildcards.study])[0]}.parquet"
        )

    def with_table(self, table: str) -> list[str]:
        return [name for name, study in self.studies.items() if table in cases.tables(study)]

    def observables(self, wildcards: Any) -> dict[str, str]:
        """Return the input that the final table has only if the study asks for observables."""
        asked = self.studies[wildcards.study]["observables"]
        return {"observables": study_file(wildcards.study, "observables.parquet")} if asked else {}

    def study(self, name: str, *without: str) -> cases.Section:
        """Return the part of a study that its numbers depend on."""
        return {k: v for k, v in self.studies[name].items() if k not in (*PRESENTATION, *without)}

    def of_table(self, name: str, table: str | None) -> cases.Section:
        """Return the part of a study that one of its tables depends on."""
        return cases.of_table(self.study(name), table)

    def some(self, names: Iterable[str]) -> dict[str, cases.Section]:
        return {name: self.study(name) for name in names}

    def task(self, function: str, *files: Path, **settings: Any) -> Lookup:
        """Call `module:function` on the job's named inputs and these settings.

        The files are anything else that the result depends on. A function, and not a value, is
        returned so that Snakemake leaves a brace in the user's text alone.
        """
        return lambda wildcards: self.describe(function, files, settings)

    def stage(self, stage: str) -> Lookup:
        """Return the task of a stage, with only the slice of the configuration that it needs."""

        def task(wildcards: Any) -> dict[str, Any]:
            study, files = self.studies[wildcards.study], []
            part = self.of_table(wildcards.study, wildcards.get("table"))
            settings: dict[str, Any] = {"study": part}
            if stage == "background":
                settings = {"background": study["background"]}
                keys = KINDS[study["background"]["kind"]].files
                files = [Path(path) for key in keys for path in study["background"][key]]
            elif stage in ("pruefer", "second_order"):
                settings = {"study": self.study(wildcards.study, "galerkin")}
            elif stage in ("observables", "shifts"):
                settings["study"]["observables"] = study["observables"]
            elif stage == "waves":
                settings["method"] = wildcards.method
            if wildcards.get("batch"):
                batches = self.batches[wildcards.study].get(stage) or self.solver_batches(wildcards)
                numbers = batches[int(wildcards.batch)]
                settings["batch"] = [numbers.start, numbers.stop]
            return self.describe(f"studies.stages.{stage}:compute", tuple(files), settings)

        return task

    def presentation(self, function: str, *keys: str) -> Lookup:
        """Return the task of a figure or a table of a study, which also gets these keys of it."""

        def task(wildcards: Any) -> dict[str, Any]:
            more = {key: self.studies[wildcards.study][key] for key in keys}
            more["name"] = wildcards.study
            part = self.of_table(wildcards.study, wildcards.get("table"))
            return self.describe(function, (), {"study": part | more})

        return task

    def describe(
        self, function: str, files: tuple[Path, ...], settings: dict[str, Any]
    ) -> dict[str, Any]:
        """Return all that `job.py` needs, with the stamp that says whether a result is current."""
        code, modules = self._code(function.partition(":")[0])
        versions = self._versions("display/style.py" in modules)
        content = [function, code, versions, settings, [self._content(file) for file in files]]
        return {
            "function": function,
            "settings": settings,
            "sources": [
                *modules,
                *(str(file) for file in files if not file.is_relative_to(PACKAGE)),
            ],
            "stamp": hashlib.sha256(json.dumps(content).encode()).hexdigest(),
        }

    def _read_code(self, module: str) -> tuple[str, list[str]]:
        roots = self._script, module_file(module)
        files = sources(*roots) - {self._script}
        return fingerprint(*roots), sorted(file.relative_to(PACKAGE).as_posix() for file in files)

    def remove_spare_batches(self) -> None:
        """Delete the batches that a study had when it was larger."""
        for study, stages in self.batches.items():
            for stage, batches in stages.items():
                for root in ("results", "results/.stamps"):
                    for path in Path(root, "studies", study, stage).glob("*.parquet*"):
                        number = path.name.partition(".")[0]
                        if number.isdecimal() and int(number) >= len(batches):
                            path.unlink()
