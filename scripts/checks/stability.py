"""Solve the same levels again with a larger domain, a larger basis and a tighter tolerance.

From the Snakemake rule:
    input.backgrounds: The solved metrics of the study `fixed_cone`.
    params.study: The study's configuration.

The paper claims that its levels are stable under these changes. The table that this job writes has
a column of energies for each setting.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.basis_checks import stability

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = stability(read_parquet(snakemake.input.backgrounds), snakemake.params.study)
    write_parquet(snakemake.output.table, table, settings)
