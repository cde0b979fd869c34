"""Draw the shifts on U(2) strings that share one cone."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.non_abelian.figure import non_abelian
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = non_abelian(
        read_parquet(snakemake.input.levels),
        read_parquet(snakemake.input.matched),
        snakemake.params.study,
    )
    save(figure, snakemake.output.pdf, snakemake.output.png)
