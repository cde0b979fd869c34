"""Find the levels of one batch of a study with the Galerkin solver, which expands in a basis.

From the Snakemake rule:
    input.backgrounds: The solved metrics that the batch needs.
    params.study: The study's configuration.
    params.batch: The start and the stop of the range of case numbers. A case is one combination of
        the study's parameters.

The levels that it writes are candidates, from which the rule `leakage_filter` removes any spurious
ones.
"""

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
