"""Map where the ideal cone is good enough."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.validity.figure import validity, validity_numbers
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    levels = read_parquet(snakemake.input.levels)
    figure = validity(levels, snakemake.params.study)
    write_csv(snakemake.output.csv, validity_numbers(levels, snakemake.params.study), digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
