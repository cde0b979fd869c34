"""Draw the parts of each shift that come from N and from L."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.mechanism.figure import mechanism
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    levels = read_parquet(snakemake.input.levels)
    first_order = read_parquet(snakemake.input.first_order)
    figure = mechanism(levels, first_order, snakemake.params.study)
    write_csv(snakemake.output.csv, drawn_numbers(figure), digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
