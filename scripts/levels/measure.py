"""Measure the observables of the confirmed levels, for one batch of cases."""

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
