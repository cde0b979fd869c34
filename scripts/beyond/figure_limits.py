"""Draw the shifts under weak and under strong confinement."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.figures import limits
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = limits(
        read_parquet(snakemake.input.levels),
        read_parquet(snakemake.input.maxima),
        snakemake.params.study,
    )
    save(figure, snakemake.output.pdf, snakemake.output.png)
