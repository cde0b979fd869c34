"""Sum up the warnings of a finished study, for the terminal and the report.

A study solves many cases, which are the combinations of its parameters' values. It stores each
case's warnings in a table, with a `topic` and a `message`. This module condenses that table into
one message for each topic, such as "3 of 40 cases have no solution", with a few examples.
"""

from pathlib import Path

import pandas as pd

from vortex_spectra.errors import Notice, distinct_notices
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

#: The reason that is recorded for a case in which the solvers succeeded but found no level.
UNBOUND = "No level is bound below the continuum."
#: The most messages that a summary quotes on one topic, to keep it short.
MOST_QUOTED = 3
#: The first sentence of a summary, by topic. Any other topic is reported by its messages alone.
HEADINGS = {
    "unsolved": "{affected} of {total} cases have no solution.",
    "missing_solver": "In {affected} of {solved} cases a solver is missing, as the column solvers "
    "shows.",
    "shortfall": "In {affected} of {solved} cases some of the levels asked for are missing.",
    "undefined": "In {affected} of {solved} cases some observables are not defined.",
}


def summarise(
    results: pd.DataFrame, warnings: pd.DataFrame, folder: Path | None = None, table: str = "levels"
) -> list[Notice]:
    """Return one notice for each topic in a study's table of warnings.

    Args:
        results: The study's table of results.
        warnings: Its table of warnings. The columns are the fields of `Notice`, after those that
            identify the case.
        folder: Where the study's files are, if the messages should point to them.
        table: The name of the table of results.
    """
    if warnings.empty:
        return []
    key = [name for name in warnings.columns if name not in Notice._fields]
    solved = len(results[key].drop_duplicates())
    total = solved + len(warnings.loc[warnings["topic"] == "unsolved", key].drop_duplicates())
    summaries = []
    for topic, rows in warnings.groupby("topic", sort=False):
        notices = distinct_notices(Notice(*row) for row in rows[list(Notice._fields)].to_numpy())
        # A single case needs no count, unless one solver declined it. That solver's message alone
        # would read as if the case had no levels.
        if topic not in HEADINGS or (total == 1 and topic != "missing_solver"):
            summaries += notices
            continue
        affected = len(rows[key].drop_duplicates())
        heading = HEADINGS[str(topic)].format(affected=affected, solved=solved, total=total)
        if folder is not None:
            name = cases.side_table(table, "unsolved" if topic == "unsolved" else "warnings")
            path = folder / f"{name}.csv"
            heading += f" {path} gives each reason, such as:"
        quoted = [notice.message for notice in notices[:MOST_QUOTED]]
        summaries.append(Notice(str(topic), "\n  ".join([heading, *quoted])))
    return summaries


def study_notices(results: Path, studies: dict[str, Section]) -> list[str]:
    """Return the summarised warnings of stored studies, each prefixed with its study's name.

    Args:
        results: The folder of results. A study whose files are not there yet is skipped.
        studies: The configuration of each study, by name.
    """
    lines = []
    for name, study in studies.items():
        folder = results / "studies" / name
        for table in cases.tables(study):
            paths = [folder / f"{x}.parquet" for x in (table, cases.side_table(table, "warnings"))]
            if all(path.is_file() for path in paths):
                summaries = summarise(read_parquet(paths[0]), read_parquet(paths[1]), folder, table)
                lines += [f"Study {name}: {notice.message}" for notice in summaries]
    return lines
