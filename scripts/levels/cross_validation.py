"""Compare a study's three independent solvers level by level, and fail if they disagree.

From the Snakemake rule:
    input.galerkin, input.pruefer, input.second_order: Each solver's levels, for all cases.
    params.study: The study's configuration, with the tolerance.

The job writes the `comparison`, with each solver's energy for each level, and the `refusals`: the
cases that a solver declined, with the reasons.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import cross_validation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    comparison, refusals = cross_validation.compute(
        snakemake.params.study,
        galerkin=read_parquet(snakemake.input.galerkin),
        pruefer=read_parquet(snakemake.input.pruefer),
        second_order=read_parquet(snakemake.input.second_order),
    )
    write_parquet(snakemake.output.comparison, comparison, settings)
    write_parquet(snakemake.output.refusals, refusals, settings)
