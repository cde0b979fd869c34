"""Draw the paper's Figure S1: the convergence of the Galerkin solver as its basis grows.

From the Snakemake rule:
    input.scan: The levels for each size of the basis, and the Pruefer solver's as the reference.

The job writes the figure as PDF and PNG, and the plotted numbers as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.figures import convergence
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    scan = read_parquet(snakemake.input.scan)
    figure, numbers = convergence(scan)
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
