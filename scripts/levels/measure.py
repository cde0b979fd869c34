"""Measure a study's observables, such as radii and entropies, for one batch of its cases.

From the Snakemake rule:
    input.comparison: The levels on which the solvers agree, for the whole study.
    input.backgrounds: The solved metrics that the batch needs.
    params.study: The study's configuration, which names the observables.
    params.batch: The start and the stop of the range of case numbers. A case is one combination of
        the study's parameters.

The job writes `output.measured`, with a row for each level. The file also records the job's params,
which `logged` yields as `settings`.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import observables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    study = snakemake.params.study
    comparison = read_parquet(snakemake.input.comparison)
    levels = comparison[comparison["case"].isin(range(*snakemake.params.batch))]
    measured = observables.compute(read_parquet(snakemake.input.backgrounds), levels, study)
    write_parquet(snakemake.output.measured, measured, settings)
