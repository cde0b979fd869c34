"""Judge the claims of a paper, as a user's study states them, against that study's results.

From the Snakemake rule:
    input.results: The study's tables of levels, phases or cross-sections.
    input.unsolved: For each of those tables, the cases that have no solution.
    params.study: The study's configuration, with its `claims`.
    params.spellings: Its numbers as the user typed them, such as 1/2, for the summary.

The job writes the verdicts as Parquet and CSV, and prints a summary.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.judging.judge import judge_tables
from vortex_spectra.reports.summary import study_summary

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    files = zip(snakemake.input.results, snakemake.input.unsolved, strict=True)
    tables = {
        Path(results).stem: (read_parquet(results), read_parquet(unsolved))
        for results, unsolved in files
    }
    judged = judge_tables(tables, snakemake.params.study["claims"])
    write_parquet(snakemake.output.claims, judged, settings)
    write_csv(snakemake.output.csv, judged)
    name, parameters = snakemake.wildcards.study, snakemake.params
    print(study_summary(name, parameters.study, parameters.spellings, judged))
