"""Draw what the core does to a level, a phase and a cross-section."""

from typing import TYPE_CHECKING

from vortex_spectra.beyond.probes.figure import probes
from vortex_spectra.display.style import save
from vortex_spectra.pipeline.job import logged
from vortex_spectra.storage.parquet import read_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = probes(read_parquet(snakemake.input.levels), read_parquet(snakemake.input.probes))
    save(figure, snakemake.output.pdf, snakemake.output.png)
