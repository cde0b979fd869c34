"""The tables of finished studies, and what a command prints about them.

`results` holds, for the name of each study, its tables by the stems of their files: `levels`,
`claims`, `warnings` and so on. The workflow reads them from disk, and `judge` has them in memory.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.judging.verdicts import MATCH
from vortex_spectra.reports.claims import counts, judged_claims
from vortex_spectra.reports.model.vocabulary import symbols_of
from vortex_spectra.studies import cases
from vortex_spectra.studies.notices import summarise
from vortex_spectra.studies.product import Section

Tables = Mapping[str, pd.DataFrame]
Results = Mapping[str, Tables]


def read_results(folder: Path, settings: Section, names: Iterable[str] | None = None) -> Results:
    """Read from a folder of results the tables that a report needs, by default of every study."""
    results = {}
    for name in settings["studies"] if names is None else names:
        study = settings["studies"][name]
        stems = [x for table in cases.tables(study) for x in (table, _warnings_of(table))]
        stems += [key for key in ("claims", "wavefunctions") if study.get(key)]
        stems += ["ends"] if cases.is_equation(study) else []
        results[name] = {x: read_parquet(folder / "studies" / name / f"{x}.parquet") for x in stems}
    return results


def _warnings_of(table: str) -> str:
    """Return the stem of the file that holds the warnings about a table."""
    return cases.side_table(table, "warnings")


def notices_of(study: Section, tables: Tables, folder: Path | None = None) -> list[str]:
    """Return a study's warnings, summed up by topic. They point to the files in `folder`."""
    return [
        notice.message
        for table in cases.tables(study)
        for notice in summarise(tables[table], tables[_warnings_of(table)], folder, table)
    ]


def notices(settings: Section, results: Results, folder: Path) -> list[str]:
    """Return the warnings of all studies, whose files are in this folder of results."""
    return [
        f"Study {name}: {text}"
        for name, tables in results.items()
        for text in notices_of(settings["studies"][name], tables, folder / "studies" / name)
    ]


def summary(settings: Section, results: Results) -> str:
    """Return the verdicts of each study that has claims, and their total if there are several."""
    judged = {name: tables["claims"] for name, tables in results.items() if "claims" in tables}
    lines = [
        study_summary(name, settings["studies"][name], settings["spellings"].get(name, {}), table)
        for name, table in judged.items()
    ]
    if len(judged) > 1:
        verdicts = pd.concat([table[["verdict"]] for table in judged.values()])
        lines.append(f"In all: of {len(verdicts)} comparisons, {counts(verdicts)}.")
    return "\n".join(lines)


def study_summary(
    name: str, study: Section, spellings: Mapping[str, list[str]], judged: pd.DataFrame
) -> str:
    """Return the counts of one study, and a line for each claim that does not match throughout."""
    symbols = symbols_of(study, spellings)
    noun = "comparison" if len(judged) == 1 else "comparisons"
    lines = [f"Study {name}: of {len(judged)} {noun}, {counts(judged)}."]
    for claim in judged_claims(judged, study["claims"], symbols):
        if claim.verdict != MATCH:
            explanation = symbols.in_plain_words(claim.explanation)
            lines.append(f"  {claim.title}: {claim.counts}. {explanation}".rstrip())
    return "\n".join(lines)
