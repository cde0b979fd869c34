"""Write the levels of a typed equation, and fail if its two solvers disagree.

From the Snakemake rule:
    input.pruefer, input.elements: Each solver's eigenvalues, for all cases of the study.
    params.study: The radial equation as the user typed it, with its parameters.

The job writes the results, the unsolved cases and the warnings, each as Parquet and as CSV.
`refusals` has the cases that a solver declined, and `ends` the boundary conditions that were
chosen.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import equation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    (levels, unsolved, warnings), refusals, ends = equation.compute(
        snakemake.params.study,
        pruefer=read_parquet(snakemake.input.pruefer),
        elements=read_parquet(snakemake.input.elements),
    )
    write_parquet(snakemake.output.levels, levels, settings)
    write_parquet(snakemake.output.unsolved, unsolved, settings)
    write_parquet(snakemake.output.warnings, warnings, settings)
    write_parquet(snakemake.output.refusals, refusals, settings)
    write_parquet(snakemake.output.ends, ends, settings)
    write_csv(snakemake.output.levels_csv, levels)
    write_csv(snakemake.output.unsolved_csv, unsolved)
    write_csv(snakemake.output.warnings_csv, warnings)
