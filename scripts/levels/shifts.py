"""Write a study's final table of levels, with their errors and their shifts.

From the Snakemake rule:
    input.backgrounds: The study's solved metrics.
    input.comparison: The levels on which the solvers agree.
    input.refusals: The cases that a solver declined.
    input.observables: Further columns for each level, if the study asks for any.
    params.study: The study's configuration.

A level's shift is its relative distance below the same level on the ideal cone, which has no core.
The job writes the results, the unsolved cases and the warnings, each as Parquet and as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import shifts

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    study = snakemake.params.study
    levels, unsolved, warnings = shifts.compute(
        read_parquet(snakemake.input.backgrounds),
        read_parquet(snakemake.input.comparison),
        read_parquet(snakemake.input.refusals),
        study,
        observables=read_parquet(snakemake.input.observables) if study["observables"] else None,
    )
    write_parquet(snakemake.output.levels, levels, settings)
    write_parquet(snakemake.output.unsolved, unsolved, settings)
    write_parquet(snakemake.output.warnings, warnings, settings)
    write_csv(snakemake.output.levels_csv, levels)
    write_csv(snakemake.output.unsolved_csv, unsolved)
    write_csv(snakemake.output.warnings_csv, warnings)
