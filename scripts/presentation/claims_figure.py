"""Draw our values against the closed forms that a study claims."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.closed_forms import closed_forms
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    figure = closed_forms(read_parquet(snakemake.input.claims), snakemake.params.study["claims"])
    save(figure, *snakemake.output)
