"""Find where a shift changes sign along the fixed-cone family."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.sign_change.search import crossings
from vortex_spectra.io.parquet import read_parquet, write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = crossings(read_parquet(snakemake.input.levels), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
