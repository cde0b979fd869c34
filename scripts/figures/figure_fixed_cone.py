"""Draw the paper's Figure 3: the shifts of the levels on vortices that share one outer cone.

From the Snakemake rule:
    input.levels: The table of levels of the study `fixed_cone`, with a row for each case
        (combination of parameters) and level.
    params.study: The study's configuration.

A level's shift is its relative distance below the same level on the ideal cone, which has no core.
It is plotted against the core's radius. The job writes PDF and PNG, and the plotted numbers as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.figures import fixed_cone
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    levels = read_parquet(snakemake.input.levels)
    figure, numbers = fixed_cone(levels, snakemake.params.study)
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
