"""Draw the parts of each shift that come from N and from L."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.figures import mechanism
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = mechanism(
        read_parquet(snakemake.input.levels),
        read_parquet(snakemake.input.first_order),
        snakemake.params.study,
    )
    save(figure, snakemake.output.pdf, snakemake.output.png)
