"""Map where the ideal cone is good enough."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.figures import validity
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = validity(read_parquet(snakemake.input.levels), snakemake.params.study)
    save(figure, snakemake.output.pdf, snakemake.output.png)
