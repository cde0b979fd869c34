"""Call one function of the library on Parquet inputs, and write what it returns."""

from typing import TYPE_CHECKING

from vortex_spectra.studies.workflow import job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job.logged(snakemake):
    job.write_outputs(snakemake, job.call(snakemake))
