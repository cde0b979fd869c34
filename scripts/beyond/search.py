"""Run one search of a question beyond the paper."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import load_functions, logged
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.io.parquet import write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    (search,) = load_functions(snakemake)
    table = search(Inputs(dict(snakemake.input.items()), snakemake.params.studies))
    write_parquet(snakemake.output.table, table, settings)
