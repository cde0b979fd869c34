"""Write the HTML report on the user's studies: the verdicts on claims, the models and results.

From the Snakemake rule:
    params.about: The run's configuration, and the names of the user's own studies.

This is the report of a run that leaves out the reproduced paper. The studies' files are read from
the page's own folder.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.files import write_text
from vortex_spectra.reports.report import render_report
from vortex_spectra.reports.summary import read_results

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    page, settings = Path(snakemake.output.page), snakemake.params.about["configuration"]
    write_text(page, render_report(settings, read_results(page.parent, settings)))
