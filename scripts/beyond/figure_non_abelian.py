"""Draw the shifts on U(2) strings that share one cone."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.non_abelian.figure import non_abelian
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    levels = read_parquet(snakemake.input.levels)
    matched = read_parquet(snakemake.input.matched)
    figure = non_abelian(levels, matched, snakemake.params.study)
    write_csv(snakemake.output.csv, drawn_numbers(figure), digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
