"""Write one page with the verdicts, the tables, the figures and the findings."""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.beyond import catalogue
from vortex_spectra.paper.report import render
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.files import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    page = Path(snakemake.output.page)
    write_text(page, render(page.parent, snakemake.params.about, catalogue.FIGURES.values()))
