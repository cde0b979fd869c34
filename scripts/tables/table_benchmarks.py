"""Write the paper's Table I: the exact energies beside those of the Pruefer solver.

From the Snakemake rule:
    input.flat, input.cone: The levels in flat space and on an ideal cone.

The job writes the table as Parquet, CSV and LaTeX.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.benchmarks(
        read_parquet(snakemake.input.flat), read_parquet(snakemake.input.cone)
    )
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
