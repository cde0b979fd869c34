"""Tabulate the radial wave function of every level of a study.

From the Snakemake rule:
    input.backgrounds: The study's solved metrics.
    input.levels: Its final table of levels.
    params.study: The study's configuration.

The job writes a row for each level and radius.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages.solutions import wavefunctions

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    states = wavefunctions(
        read_parquet(snakemake.input.backgrounds),
        read_parquet(snakemake.input.levels),
        snakemake.params.study,
    )
    write_parquet(snakemake.output.states, states, settings)
