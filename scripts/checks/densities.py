"""Tabulate the densities of the true states and of the pseudo-state."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.basis_checks import densities

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = densities(read_parquet(snakemake.input.backgrounds), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
