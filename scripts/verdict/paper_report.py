"""Write the page with the verdict, and the paper's tables and figures."""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.files import write_text
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.report import render

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    page = Path(snakemake.output.page)
    write_text(
        page,
        render(
            page.parent,
            snakemake.params.about,
            read_parquet(snakemake.input.claims),
            read_parquet(snakemake.input.not_applicable),
            read_parquet(snakemake.input.equations),
        ),
    )
