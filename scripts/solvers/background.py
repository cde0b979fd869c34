"""Solve or read one batch of a study's backgrounds, the metrics of its strings.

From the Snakemake rule:
    params.study: The lists of the backgrounds' parameters. It has none of the particle's, so a
        change of those does not rerun this job.
    params.batch: The start and the stop of the range of the backgrounds' numbers.

The job writes a row for each background, from which later jobs rebuild that.
"""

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
