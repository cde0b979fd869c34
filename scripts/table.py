"""Make one table, and write it in each format."""

from typing import TYPE_CHECKING

from vortex_spectra.studies import files
from vortex_spectra.studies.workflow import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job.logged(snakemake):
    table = job.call(snakemake)
    files.write_parquet(snakemake.output.parquet, table.rows, table.metadata)
    files.write_text(snakemake.output.csv, files.csv_text(table.rows))
    files.write_text(snakemake.output.tex, table.latex())
