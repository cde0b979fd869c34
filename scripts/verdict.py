"""Count the verdicts, and fail if any claim does."""

from typing import TYPE_CHECKING

from vortex_spectra.paper.summary import require_no_failure
from vortex_spectra.studies.files import read_parquet, write_text
from vortex_spectra.studies.workflow import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job.logged(snakemake):
    write_text(snakemake.output[0], require_no_failure(read_parquet(snakemake.input.claims)))
