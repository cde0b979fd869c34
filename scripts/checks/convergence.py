"""Compute the Galerkin levels in ever larger bases."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.basis_checks import convergence

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = convergence(read_parquet(snakemake.input.backgrounds), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
