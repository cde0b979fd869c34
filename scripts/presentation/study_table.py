"""Write the results of a user's study as a LaTeX table, rounded to their errors.

From the Snakemake rule:
    input.results: Its table of levels, phases or cross-sections.
    params.study: Its configuration, with any options under `table`.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.files import write_text
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.reports.results_table import study_latex

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    text = study_latex(
        read_parquet(snakemake.input.results), snakemake.params.study, snakemake.wildcards.study
    )
    write_text(snakemake.output.tex, text)
