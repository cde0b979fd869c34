"""Measure what the paper states about the vortex and its levels, where no study tests it.

Examples are the unit of magnetic flux, and the limit of weak gravity. The job reads no file. It
writes a table of one row, against which the rule `claims` judges those statements.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.paper.vortex_checks import compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = compute()
    write_parquet(snakemake.output.table, table, settings)
