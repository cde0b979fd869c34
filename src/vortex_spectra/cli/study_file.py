"""What `reproduce`, `run` and `judge` share: they read studies, and print their outcome."""

import sys
from pathlib import Path

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.io.provenance import workflow_folder
from vortex_spectra.studies import product
from vortex_spectra.studies.config.load import Layer, load_settings
from vortex_spectra.studies.product import Section


def read_settings(*layers: Layer) -> Section:
    """Return the validated configuration. A faulty metric table is refused here, as bad input."""
    settings = load_settings(workflow_folder() / "config" / "config.yaml", *layers)
    for study in settings["studies"].values():
        for section in product.sections(study.get("background", {})):
            kind = KINDS[section["kind"]]
            for chosen in product.combinations(section) if kind.files else ():
                kind.build(**{name: chosen[name] for name in kind.parameters if name in chosen})
    return settings


def print_outcome(settings: Section, folder: Path, warnings: list[str], verdicts: str) -> None:
    """Print the warnings and the verdicts, and say where in `folder` the results are."""
    for line in warnings:
        print(line, file=sys.stderr)
    if verdicts:
        print(verdicts)
    if settings["paper"]:
        verdict = (folder / "verdict.txt").read_text(encoding="utf-8")
        print(verdict.replace("results/", f"{folder}/"), end="")
    else:
        print(f"Each study's results are in {folder / 'studies'}. Open {folder / 'report.html'}.")
