"""Draw the radial probability densities of a user's study, for its lowest states.

From the Snakemake rule:
    input.states: The tabulated wave functions.
    params.study: The study's configuration.

The job writes the figure as PDF and PNG.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.states import densities
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = densities(read_parquet(snakemake.input.states), snakemake.params.study)
    save(figure, snakemake.output.pdf, snakemake.output.png)
