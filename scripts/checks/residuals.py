"""Evaluate the second-order solver's residuals at the exact levels, for the paper's Table S1.

From the Snakemake rule:
    input.flat, input.cone: The metrics of the two exactly solvable studies.
    params.studies: The configuration of both.

The residuals M_U and M_V are Wronskians for the spinor's two components, and vanish at a level.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.residuals import compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    table = compute(
        read_parquet(snakemake.input.flat),
        read_parquet(snakemake.input.cone),
        snakemake.params.studies,
    )
    write_parquet(snakemake.output.table, table, settings)
