"""Draw one figure, and save it in each format."""

from typing import TYPE_CHECKING

from vortex_spectra.studies.plotting.style import save, styled
from vortex_spectra.studies.workflow import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job.logged(snakemake), styled():
    figure = job.call(snakemake)
    for path in snakemake.output:
        save(figure, path)
