"""Draw the levels of a real flux tube beside those of the thin line."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.flux_tube.figure import boundary
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = boundary(
        read_parquet(snakemake.input.levels),
        read_parquet(snakemake.input.limit),
        snakemake.params.study,
    )
    save(figure, snakemake.output.pdf, snakemake.output.png)
