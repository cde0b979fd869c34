"""Find where a shift peaks along the confinement scan."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.limits.search import maxima
from vortex_spectra.io.parquet import read_parquet, write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = maxima(read_parquet(snakemake.input.levels), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
