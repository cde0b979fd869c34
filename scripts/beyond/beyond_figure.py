"""Draw the figure of one question beyond the paper."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import load_functions, logged
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.io.csv import write_csv
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    (draw,) = load_functions(snakemake)
    figure, numbers = draw(Inputs(dict(snakemake.input.items()), snakemake.params.studies))
    write_csv(snakemake.output.csv, numbers, digits=12)
    save(figure, snakemake.output.pdf, snakemake.output.png)
