"""Write one page with the figures and tables of the user's studies."""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.files import write_text
from vortex_spectra.reports.report import render

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    page = Path(snakemake.output.page)
    write_text(page, render(page.parent, snakemake.params.about))
