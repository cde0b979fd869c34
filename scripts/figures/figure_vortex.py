"""Draw the paper's Figure 1: the fields and the metric of its reference vortex.

From the Snakemake rule:
    input.backgrounds: The solved metrics of the study `channels`, of which the first is drawn.

The job writes the figure as PDF and PNG, and the plotted numbers as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.figures import vortex
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    backgrounds = read_parquet(snakemake.input.backgrounds)
    figure, numbers = vortex(backgrounds)
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
