"""Collect the numerical results of all questions beyond the reproduced paper in one table.

From the Snakemake rule:
    input: The tables of the questions' studies (their scans) and searches (their further solves).
    params.studies: The configuration of those studies.
    params.topics: The name of each question.

The rule names the function `findings` of each question's module, in the same order. Each result has
an id, a value, an error and a description. Of a repeated id the first is kept.
"""

from typing import TYPE_CHECKING

import pandas as pd

from vortex_spectra.pipeline.job import load_functions, logged
from vortex_spectra.beyond.estimates import Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.parquet import write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    inputs = Inputs(dict(snakemake.input.items()), snakemake.params.studies)
    rows = [
        (*finding, topic)
        for topic, findings in zip(snakemake.params.topics, load_functions(snakemake), strict=True)
        for finding in findings(inputs)
    ]
    table = pd.DataFrame(rows, columns=[*Finding._fields, "topic"]).drop_duplicates("id")
    write_parquet(snakemake.output.findings, table, settings)
    write_csv(snakemake.output.csv, table)
