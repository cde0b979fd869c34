"""Table II: the vortices that share one cone."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.paper import tables
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.fixed_cone(read_parquet(snakemake.input.backgrounds))
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
