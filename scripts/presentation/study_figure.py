"""Draw a study's table, as curves or as a map."""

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
