"""Write the paper's Table II: vortices of different coupling β with the same deficit angle.

From the Snakemake rule:
    input.backgrounds: The solved metrics of the study `fixed_cone`.

The job writes the table as Parquet, CSV and LaTeX.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.fixed_cone(read_parquet(snakemake.input.backgrounds))
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
