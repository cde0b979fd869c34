"""Check unit flux, the flat limit, the weak field, and the statements that no study tests."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.paper.vortex_checks import compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = compute()
    write_parquet(snakemake.output.table, table, settings)
