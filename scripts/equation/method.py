"""Find the eigenvalues of a typed equation with one solver, for one batch of cases.

From the Snakemake rule:
    params.study: The radial equation as the user typed it, with its parameters.
    params.method: The solver, "pruefer" or "elements".
    params.batch: The start and the stop of the range of case numbers. A case is one combination of
        the study's parameters.

The job writes a row for each level, or for each case that the solver declined.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.studies.stages import equation

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    batch = range(*snakemake.params.batch)
    spectra = equation.solve(snakemake.params.study, batch, snakemake.params.method)
    write_parquet(snakemake.output.spectra, spectra, settings)
