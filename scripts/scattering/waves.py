"""Compute the phase shifts or cross-sections for one batch of a scattering study.

From the Snakemake rule:
    input.backgrounds: The solved metrics that the batch needs.
    params.study: The study's configuration. With `angles`, it asks for cross-sections.
    params.batch: The start and the stop of the range of case numbers. A case is one combination of
        the study's parameters.
    wildcards.method: The solver, "pruefer" or "second_order".
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import waves

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    backgrounds, batch = read_parquet(snakemake.input.backgrounds), range(*snakemake.params.batch)
    rows = waves.compute(backgrounds, snakemake.params.study, batch, snakemake.wildcards.method)
    write_parquet(snakemake.output.waves, rows, settings)
