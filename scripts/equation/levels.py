"""Write the levels of a typed equation, and fail if the two methods disagree."""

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
