"""Table S4: the shifts in each angular channel."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.channels(read_parquet(snakemake.input.channels), snakemake.params.study)
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
