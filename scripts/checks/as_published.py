"""Recompute the paper's vortex numbers with a second solver, to explain their last digits.

The paper seems to impose its axis conditions at r = 1e-4 instead of r = 0, and this job solves both
ways. It reads no file. It writes the `numbers`, and the `lapse` N(r) of the metric for a figure.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.paper.as_published import compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    numbers, lapse = compute()
    write_parquet(snakemake.output.numbers, numbers, settings)
    write_parquet(snakemake.output.lapse, lapse, settings)
