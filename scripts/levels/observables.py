"""Join the batches of a study's observables, such as radii and entropies, into one table.

From the Snakemake rule:
    input.batches: The files that the rule `measure` wrote, which `read_parquet` concatenates.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    measured = read_parquet(snakemake.input.batches)
    write_parquet(snakemake.output.measured, measured, settings)
