"""Compare each printed number and statement of the paper with the results.

`threshold` is that of the Galerkin solver's leakage filter, which one claim is about. It is no
tolerance: each claim brings its own, such as its last printed digit.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.paper.claims.verdicts import judge

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    tables = {name: read_parquet(paths) for name, paths in snakemake.input.items()}
    claims, not_applicable = judge(snakemake.params.studies, snakemake.params.threshold, **tables)
    write_parquet(snakemake.output.claims, claims, settings)
    write_parquet(snakemake.output.not_applicable, not_applicable, settings)
    write_csv(snakemake.output.csv, claims)
