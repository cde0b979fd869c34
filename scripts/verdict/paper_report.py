"""Write report.html, with the verdict on the reproduced paper and its tables and figures.

From the Snakemake rule:
    input.claims: The verdict on each number and statement that the paper prints.
    input.not_applicable: The claims that this configuration cannot test.
    input.equations: Whether each of the paper's equations follows from its definitions.
    params.about: The run's configuration, and the names of the user's own studies.

The tables and figures are read from the page's own folder.
"""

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
