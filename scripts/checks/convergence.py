"""Compute the lowest levels in ever larger Galerkin bases, for the paper's Figure S1.

From the Snakemake rule:
    input.backgrounds: The solved metrics of the study `regular_core`.
    params.study: The study's configuration.

The table that it writes also has the levels from the Pruefer solver, as the reference.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.basis_checks import convergence

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = convergence(read_parquet(snakemake.input.backgrounds), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
