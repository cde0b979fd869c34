"""Run the search of one of the questions that we ask beyond the reproduced paper.

A search solves for more than a fixed scan gives. One finds, for example, the frequency at which a
level's shift changes its sign. Its table goes to the question's figure and findings.

From the Snakemake rule:
    input: The levels and the metrics of the parameter scans (studies) that the question uses.
    params.studies: The configuration of those studies.
    params.code: Names the search, a function in a module of `vortex_spectra.beyond.questions`.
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
