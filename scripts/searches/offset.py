"""Compare the reference vortex with a bare cone that keeps only its offset c."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.offset.search import compute
from vortex_spectra.io.parquet import write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = compute()
    write_parquet(snakemake.output.table, table, settings)
