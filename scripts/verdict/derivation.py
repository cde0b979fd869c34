"""Derive the paper's equations with SymPy, and compare each printed one with the derived one.

The job reads no file. It writes a row for each equation, which says whether that follows, fails or
is a definition.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.paper.equations.check import compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    equations = compute()
    write_parquet(snakemake.output.table, equations, settings)
    write_csv(snakemake.output.csv, equations)
