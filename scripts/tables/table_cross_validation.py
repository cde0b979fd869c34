"""Write the paper's Table S3: how closely the three solvers agree on the vortices of Table II.

From the Snakemake rule:
    input.fixed_cone: The table of levels of the study `fixed_cone`, with a row for each case
        (combination of parameters) and level.
    params.study: The study's configuration.

The job writes the table as Parquet, CSV and LaTeX.
"""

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
