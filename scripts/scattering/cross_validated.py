"""Write a scattering study's phase shifts or cross-sections, and fail if its solvers disagree.

From the Snakemake rule:
    input.pruefer, input.second_order: Each solver's values, for all cases.
    input.backgrounds: The study's solved metrics.
    params.study: Its configuration. With `angles`, the values are cross-sections.

A case is one combination of the study's parameters. `scattering.compute` raises the error if the
solvers differ by more than their own error estimates. The outputs are:
    results: The values, from Pruefer's solver wherever it has one.
    unsolved: The cases that have no value from either solver, with the reason.
    refusals: Each solver's failures, even where the other has solved the case.
    warnings: Notes on the results, such as a missed tolerance.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import scattering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    (results, unsolved, warnings), refusals = scattering.compute(
        read_parquet(snakemake.input.backgrounds),
        snakemake.params.study,
        pruefer=read_parquet(snakemake.input.pruefer),
        second_order=read_parquet(snakemake.input.second_order),
    )
    write_parquet(snakemake.output.results, results, settings)
    write_parquet(snakemake.output.unsolved, unsolved, settings)
    write_parquet(snakemake.output.refusals, refusals, settings)
    write_parquet(snakemake.output.warnings, warnings, settings)
    write_csv(snakemake.output.results_csv, results)
    write_csv(snakemake.output.unsolved_csv, unsolved)
    write_csv(snakemake.output.warnings_csv, warnings)
