"""Collect each result beyond the paper, with its error bar."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.findings import collect
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet, write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    tables = {name: read_parquet(path) for name, path in snakemake.input.items()}
    findings = collect(snakemake.params.studies, **tables)
    write_parquet(snakemake.output.findings, findings, settings)
    write_csv(snakemake.output.csv, findings)
