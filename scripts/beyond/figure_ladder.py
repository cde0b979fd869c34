"""Draw the masses of a chiral fermion's modes."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.ladder.figure import ladder
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = ladder(
        read_parquet(snakemake.input.first),
        read_parquet(snakemake.input.second),
        read_parquet(snakemake.input.thresholds),
    )
    save(figure, snakemake.output.pdf, snakemake.output.png)
