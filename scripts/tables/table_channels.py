"""Write the paper's Table S4: the shifts of the levels for each angular momentum and spin.

From the Snakemake rule:
    input.channels: The table of levels of the study `channels`, with a row for each case
        (combination of parameters) and level.
    params.study: The study's configuration.

A level's shift is its relative distance below the same level on the ideal cone, which has no core.
The job writes the table as Parquet, CSV and LaTeX.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    table = tables.channels(read_parquet(snakemake.input.channels), snakemake.params.study)
    table.save(snakemake.output.parquet, snakemake.output.csv, snakemake.output.tex)
