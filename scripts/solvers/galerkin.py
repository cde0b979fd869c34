"""First solver: diagonalise one batch of cases in a basis."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import galerkin

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    backgrounds = read_parquet(snakemake.input.backgrounds)
    candidates = galerkin.compute(
        backgrounds, snakemake.params.study, range(*snakemake.params.batch)
    )
    write_parquet(snakemake.output.candidates, candidates, settings)
