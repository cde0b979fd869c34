"""Write the verdict on the reproduced paper as text, or fail if a claim or an equation fails.

From the Snakemake rule:
    input.claims: The verdict on each number and statement that the paper prints.
    input.not_applicable: The claims that this configuration cannot test.
    input.equations: Whether each of the paper's equations follows from its definitions.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.files import write_text
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.summary import require_no_failure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    text = require_no_failure(
        read_parquet(snakemake.input.claims),
        read_parquet(snakemake.input.not_applicable),
        read_parquet(snakemake.input.equations),
    )
    write_text(snakemake.output.text, text)
