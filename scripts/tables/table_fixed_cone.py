"""Write the paper's Table II: vortices of different β that have the same deficit angle."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.fixed_cone(read_parquet(snakemake.input.backgrounds))
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
