"""Recompute the vortex's numbers with the axis conditions at r = 1e-4, as the paper seems to."""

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
