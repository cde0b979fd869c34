"""Solve a typed equation by one method, for one batch of cases."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.studies.stages import equation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    batch = range(*snakemake.params.batch)
    spectra = equation.solve(snakemake.params.study, batch, snakemake.params.method)
    write_parquet(snakemake.output.spectra, spectra, settings)
