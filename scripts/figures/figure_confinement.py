"""Figure 2: the shifts against the confinement."""

from typing import TYPE_CHECKING

from vortex_spectra.display.style import save
from vortex_spectra.paper.figures import confinement
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = confinement(read_parquet(snakemake.input.levels), snakemake.params.study)
    save(figure, snakemake.output.pdf, snakemake.output.png)
