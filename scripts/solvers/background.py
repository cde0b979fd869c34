"""Solve or read one batch of backgrounds. They do not depend on the fermion."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.studies.stages import background

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    backgrounds = background.compute(
        snakemake.params.study["background"], range(*snakemake.params.batch)
    )
    write_parquet(snakemake.output.backgrounds, backgrounds, settings)
