"""Draw the results of a user's study against its scanned parameters, as curves or as a map.

From the Snakemake rule:
    input.results: Its table of levels, phases or cross-sections.
    params.study: Its options under `plot`.

The job writes the figure as PDF and PNG.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.plot import study_figure
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = study_figure(read_parquet(snakemake.input.results), snakemake.params.study)
    save(figure, snakemake.output.pdf, snakemake.output.png)
