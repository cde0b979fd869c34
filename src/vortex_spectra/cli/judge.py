"""The command `judge`: solve and judge the studies of a file in this process, without Snakemake.

It calls the stages that the jobs of `run` call, and writes the files that a person reads.
"""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from vortex_spectra.cli.study_file import print_outcome, read_settings
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.io.csv import csv_text
from vortex_spectra.io.files import write_text
from vortex_spectra.judging.judge import judge_tables
from vortex_spectra.pipeline import edits
from vortex_spectra.pipeline.receipt import digest, file_hash, recorded_outputs
from vortex_spectra.reports.report import render_report
from vortex_spectra.reports.summary import notices, summary
from vortex_spectra.studies import cases
from vortex_spectra.studies.in_process import solve_table
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.solutions import wavefunctions

#: The tables of a study that only the report reads.
NOT_WRITTEN = ("background", "ends", "wavefunctions")


def judge(args: Namespace) -> int:
    """Write the report and the CSV files of a file's studies, and print the verdicts."""
    settings = read_settings(args.study, {"paper": False}, *args.config)
    folder = args.directory / "results"
    # A folder that cannot be written is refused before the work, and not after it.
    folder.mkdir(parents=True, exist_ok=True)
    results = {}
    for name, study in settings["studies"].items():
        try:
            results[name] = tables_of(study, settings["leakage"]["threshold"])
        except (InputError, ConvergenceError) as error:
            raise type(error)(f"Study {name}: {error}\nNothing in {folder} was changed.") from None

    texts = {
        folder / "studies" / name / f"{stem}.csv": csv_text(table)
        for name, tables in results.items()
        for stem, table in tables.items()
        if stem not in NOT_WRITTEN
    }
    texts[folder / "report.html"] = render_report(settings, results)
    saved = _write_keeping_edits(texts, folder)
    warnings = [*saved, *notices(settings, results, folder)]
    print_outcome(settings, folder, warnings, summary(settings, results))
    return 0


def tables_of(study: Section, threshold: float) -> dict[str, pd.DataFrame]:
    """Run every stage of a study, with this leakage threshold. Return its tables by file stem."""
    tables: dict[str, pd.DataFrame] = {}
    to_judge = {}
    for name in cases.tables(study):
        (results, unsolved, warnings), others = solve_table(
            study, name, cases.methods(study), threshold
        )
        tables |= others | {
            name: results,
            cases.side_table(name, "unsolved"): unsolved,
            cases.side_table(name, "warnings"): warnings,
        }
        to_judge[name] = results, unsolved
    if study["wavefunctions"]:
        tables["wavefunctions"] = wavefunctions(tables["background"], tables["levels"], study)
    if study.get("claims"):
        tables["claims"] = judge_tables(to_judge, study["claims"])
    return tables


def _write_keeping_edits(texts: Mapping[Path, str], folder: Path) -> list[str]:
    """Write each text to its path, and return what the user must be told about the old files.

    An old file is kept aside unless it is as `judge` or `run` wrote it, or equals the new one.
    """
    hashes = edits.read_judge_hashes(folder)
    messages = []
    for path, text in texts.items():
        old_hash = file_hash(path)
        is_known = old_hash in (None, hashes.get(path), digest(text))
        is_edited = not is_known and old_hash not in recorded_outputs(folder.parent)
        if is_edited and (copy := edits.save_copy(path, edits.edited_name(path))):
            messages.append(f"{path} had been edited, and is kept as {copy}.")
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, text)
        hashes[path] = str(file_hash(path))
    edits.write_judge_hashes(folder, hashes)
    if stale := [str(path) for path in hashes if path not in texts and path.is_file()]:
        messages.append(f"No longer asked for, and left as they were: {', '.join(stale)}.")
    return messages
