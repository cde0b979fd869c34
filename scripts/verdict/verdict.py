"""State the verdict, and fail the run if a claim or an equation fails."""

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
