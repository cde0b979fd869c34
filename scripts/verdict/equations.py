"""Fail the run if a printed equation of the paper disagrees with its derivation.

From the Snakemake rule:
    input.table: Whether each equation follows, from the rule `derivation`.

If all of them follow, the job writes a sentence with their count to `output.text`.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.files import write_text
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.summary import require_equations_to_follow

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    text = require_equations_to_follow(read_parquet(snakemake.input.table))
    write_text(snakemake.output.text, text)
