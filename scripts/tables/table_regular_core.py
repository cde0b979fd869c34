"""Write the paper's Table S2: the three solvers' levels on its analytic test geometry.

From the Snakemake rule:
    input.regular_core: The converged levels.
    input.paper_basis: The same levels, with the small Galerkin basis that we infer for the paper.
    params.study: The configuration of the first of those studies.

The job writes the table as Parquet, CSV and LaTeX.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.regular_core(
        read_parquet(snakemake.input.regular_core),
        read_parquet(snakemake.input.paper_basis),
        snakemake.params.study,
    )
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
