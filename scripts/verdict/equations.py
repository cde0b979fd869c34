"""State how many of the paper's equations SymPy derives from the paper's definitions.

The run fails if a printed equation disagrees with its derivation.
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
