"""Write the paper's Table S1: the second-order solver against the exact levels.

From the Snakemake rule:
    input.flat, input.cone: The levels in flat space and on an ideal cone.
    input.residuals: That solver's matching residuals at the exact energies.

The job writes the table as Parquet, CSV and LaTeX.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.second_order(
        read_parquet(snakemake.input.flat),
        read_parquet(snakemake.input.cone),
        read_parquet(snakemake.input.residuals),
    )
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
