"""The files of a run, and the stamps that make Snakemake rebuild exactly what changed.

Snakemake does not see an edit to an imported module. So each job has a stamp among
its inputs: a small file with the fingerprint of its code, the library versions and
its slice of the configuration. A stamp is rewritten only when that text changes.
"""

import json
import os
from pathlib import Path
from typing import Any

from vortex_spectra.dirac.levels import METHODS
from vortex_spectra.studies import cases
from vortex_spectra.studies.workflow.fingerprint import content_hash, fingerprint, module_file
from vortex_spectra.studies.workflow.provenance import NUMERICS, versions

STAMPS = Path("results/.stamps")


def study_file(study: str, name: str = "levels.parquet") -> str:
    return f"results/studies/{study}/{name}"


class Plan:
    def __init__(self, settings: cases.Section, scripts: Path, write: bool = True) -> None:
        self.studies = settings["studies"]
        self._scripts, self._write = scripts, write
        size = settings["batch_size"]
        self._batches = {
            name: {"background": cases.background_batches(study, size)}
            | dict.fromkeys(METHODS, cases.case_batches(study, size))
            for name, study in self.studies.items()
        }

    def batch_files(self, study: str, stage: str) -> list[str]:
        count = len(self._batches[study][stage])
        return [study_file(study, f"{stage}/{i}.parquet") for i in range(count)]

    def backgrounds_of(self, study: str, batch: str) -> list[str]:
        """Return the files of the backgrounds that one batch of cases stands on."""
        numbers = self._batches[study][METHODS[0]][int(batch)]
        first, last = (cases.case(self.studies[study], numbers[i])[0] for i in (0, -1))
        return [
            study_file(study, f"background/{i}.parquet")
            for i, held in enumerate(self._batches[study]["background"])
            if held.start <= last and held.stop > first
        ]

    def slice(self, study: str, stage: str, batch: str | None = None) -> cases.Section:
        """Return the part of the configuration that one stage of a study depends on."""
        whole = self.studies[study]
        part: cases.Section = {"study": whole}
        if stage == "background":
            part = {"background": whole["background"]}
        elif stage in ("pruefer", "second_order"):
            part = {"study": {key: value for key, value in whole.items() if key != "galerkin"}}
        if batch is not None:
            numbers = self._batches[study][stage][int(batch)]
            part["batch"] = [numbers.start, numbers.stop]
        return part

    def size(self, study: str, batch: str | None = None) -> int:
        """Return the number of levels in a study, or in one of its batches."""
        batches = self._batches[study][METHODS[0]]
        count = batches[-1].stop if batch is None else len(batches[int(batch)])
        return count * int(self.studies[study]["levels"])

    def stamp(self, name: str, script: str, *sources: str | Path, **depends_on: Any) -> str:
        """Bring a stamp up to date and return its path. A source is a module's name or a file."""
        files = [module_file(source) if isinstance(source, str) else source for source in sources]
        content = {
            "code": fingerprint(self._scripts / script, *files),
            "versions": versions(*NUMERICS),
            **depends_on,
        }
        path, text = STAMPS / f"{name}.json", json.dumps(content, indent=1)
        if self._write and not (path.is_file() and path.read_bytes() == text.encode()):
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f".{path.name}.{os.getpid()}")
            partial.write_text(text)
            partial.replace(path)
        return path.as_posix()

    def stage_stamps(self, stage: str) -> str:
        """Stamp one stage of every study, and return the pattern of those stamps."""
        for name, study in self.studies.items():
            tables = study["background"].get("path", []) if stage == "background" else []
            self.stamp(
                f"studies/{name}/{stage}",
                "compute.py",
                f"studies.stages.{stage}",
                settings=self.slice(name, stage),
                batches=len(self._batches[name].get(stage, [])),
                tables=[content_hash(Path(path)) for path in tables],
            )
        return (STAMPS / "studies" / "{study}" / f"{stage}.json").as_posix()

    def remove_spare_batches(self) -> None:
        """Delete the batches that a study had when it was larger."""
        for study, stages in self._batches.items():
            for stage, batches in stages.items():
                for path in Path(study_file(study, stage)).glob("*.parquet"):
                    if path.stem.isdecimal() and int(path.stem) >= len(batches):
                        path.unlink()
