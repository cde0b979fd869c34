"""Compare this run's tables and figure data with the reference copies stored in the project.

From the Snakemake rule:
    input.computed: The CSV file of each of the paper's tables and figures.
    input.expected: The same files in resources/expected, in the same order.

The job prints each file's largest difference, and fails if one exceeds its error. It writes no
file.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.paper.compare import require_agreement

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    print(require_agreement(snakemake.input.computed, snakemake.input.expected))
