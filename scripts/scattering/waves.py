"""Propagate the regular waves out of the core, with one solver over one batch of cases."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import waves

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    backgrounds, batch = read_parquet(snakemake.input.backgrounds), range(*snakemake.params.batch)
    found = waves.compute(backgrounds, snakemake.params.study, batch, snakemake.wildcards.method)
    write_parquet(snakemake.output.waves, found, settings)
