"""Compare the paper's tables and figure data with those in resources/expected."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.paper.compare import require_agreement

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    print(require_agreement(snakemake.input.computed, snakemake.input.expected))
