"""Reject the Galerkin states that lean on the edge of the radial interval."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import leakage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    states = leakage.compute(read_parquet(snakemake.input.candidates), snakemake.params.threshold)
    write_parquet(snakemake.output.states, states, settings)
