"""Draw the paper's Figure S2: the densities of the true states and of a spurious Galerkin state.

From the Snakemake rule:
    input.curves: The radial density of each state, from the rule `densities`.

The job writes the figure as PDF and PNG, and the plotted numbers as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.figures import densities
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    curves = read_parquet(snakemake.input.curves)
    figure, numbers = densities(curves)
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
