"""Draw the change of sign of the ground level's shift."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.figures import sign_change
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = sign_change(
        read_parquet(snakemake.input.levels),
        read_parquet(snakemake.input.sampled),
        read_parquet(snakemake.input.crossings),
        snakemake.params.study,
    )
    save(figure, snakemake.output.pdf, snakemake.output.png)
