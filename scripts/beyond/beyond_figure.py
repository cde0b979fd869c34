"""Draw the figure of one question that goes beyond the reproduced paper.

From the Snakemake rule:
    input: The tables of the question's studies (its scans) and searches (its further solves).
    params.studies: The configuration of those studies.

The rule names the function to call, which is `draw` in the question's module. The job writes the
figure as PDF and PNG, and the plotted numbers as CSV.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import load_functions, logged
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.io.csv import write_csv
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    (draw,) = load_functions(snakemake)
    figure, numbers = draw(Inputs(dict(snakemake.input.items()), snakemake.params.studies))
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
