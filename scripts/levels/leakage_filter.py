"""Reject a study's spurious Galerkin states, which sit at the outer edge of the radial interval.

From the Snakemake rule:
    input.candidates: The Galerkin solver's states, with measures of their weight at that edge.
    params.threshold: The limit on those measures.

The job writes all the states again, each marked as kept or rejected.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import leakage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    states = leakage.compute(read_parquet(snakemake.input.candidates), snakemake.params.threshold)
    write_parquet(snakemake.output.states, states, settings)
