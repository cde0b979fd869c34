"""Judge each number and statement that the reproduced paper prints, against our results.

From the Snakemake rule:
    input: By name, the levels and the unsolved cases of each of the paper's studies (its scans),
        and the tables of its further checks. A name with several files gets their concatenation.
    params.studies: The configuration of those studies.
    params.threshold: The setting of the filter for spurious Galerkin states, which one claim is
        about. It is no tolerance: each claim has its own, such as its last printed digit.

The job writes `claims`, with a row and a verdict for each claim, as Parquet and CSV.
`not_applicable` lists the claims that cannot be tested, since the user has changed the parameters
of their study. A failed claim fails the later rule `verdict`, and not this job.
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
