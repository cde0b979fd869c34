"""Table S1: the second-order solver against the exact levels."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.second_order(
        read_parquet(snakemake.input.flat),
        read_parquet(snakemake.input.cone),
        read_parquet(snakemake.input.residuals),
    )
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
