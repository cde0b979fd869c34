"""Draw the vortex's lapse N(r) far from its core, to show why the paper's last digits differ.

From the Snakemake rule:
    input.lapse: N(r) converged, and with the axis conditions at r = 1e-4, where we infer that the
        paper imposed them.

The job writes the figure as PDF and PNG, and the plotted numbers as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.figures import as_published
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    lapse = read_parquet(snakemake.input.lapse)
    figure, numbers = as_published(lapse)
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
