"""Find the levels of one batch of a study by matching solutions of the second-order equation.

From the Snakemake rule:
    input.backgrounds: The solved metrics that the batch needs.
    params.study: The study's configuration.
    params.batch: The start and the stop of the range of case numbers. A case is one combination of
        the study's parameters.

The job writes a row for each level, with its energy and error.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.solvers.second_order.solver import SOLVER
from vortex_spectra.studies.stages.batch import shoot

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    backgrounds = read_parquet(snakemake.input.backgrounds)
    levels = shoot(backgrounds, snakemake.params.study, range(*snakemake.params.batch), SOLVER)
    write_parquet(snakemake.output.levels, levels, settings)
