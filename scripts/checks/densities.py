"""Tabulate the radial densities of the lowest Galerkin states, for the paper's Figure S2.

From the Snakemake rule:
    input.backgrounds: The solved metrics of the study `paper_basis`.
    params.study: That study's configuration, with the size of the basis.

One of the states is the pseudo-state, a spurious product of the finite basis.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.basis_checks import densities

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = densities(read_parquet(snakemake.input.backgrounds), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
