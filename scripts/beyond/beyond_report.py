"""Write the page of the figures and the findings beyond the paper."""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.report import render
from vortex_spectra.io.files import write_text
from vortex_spectra.io.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    page = Path(snakemake.output.page)
    write_text(
        page, render(page.parent, snakemake.params.about, read_parquet(snakemake.input.findings))
    )
