"""Run one search: the further solves that a question beyond the paper needs, as for a zero.

From the Snakemake rule:
    input: The levels and the solved metrics of the question's studies, which are its scans.
    params.studies: The configuration of those studies.

The rule names the function to call, in the question's module. Its table is written as Parquet.
"""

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
