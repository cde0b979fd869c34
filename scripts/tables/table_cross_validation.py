"""Table S3: the three solvers on the vortices that share one cone."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.cross_validation(
        read_parquet(snakemake.input.fixed_cone), snakemake.params.study
    )
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
