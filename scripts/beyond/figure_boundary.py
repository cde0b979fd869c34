"""Draw the levels of a real flux tube beside those of the thin line."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.boundary.figure import boundary
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    levels = read_parquet(snakemake.input.levels)
    limit = read_parquet(snakemake.input.limit)
    figure = boundary(levels, limit, snakemake.params.study)
    write_csv(snakemake.output.csv, drawn_numbers(figure), digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
