"""Write the report."""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.paper.report import render
from vortex_spectra.studies.files import write_text
from vortex_spectra.studies.workflow import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job.logged(snakemake):
    page = Path(snakemake.output[0])
    write_text(page, render(page.parent, snakemake.params.about))
