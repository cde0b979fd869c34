"""Judge the claims of a study, and print the counts."""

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
    tables = {Path(rows).stem: (read_parquet(rows), read_parquet(lost)) for rows, lost in files}
    judged = judge_tables(tables, snakemake.params.study["claims"])
    write_parquet(snakemake.output.claims, judged, settings)
    write_csv(snakemake.output.csv, judged)
    name, parameters = snakemake.wildcards.study, snakemake.params
    print(study_summary(name, parameters.study, parameters.spellings, judged))
