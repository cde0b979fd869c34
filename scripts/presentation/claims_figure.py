"""Draw how far the formulas that a paper claims for its levels lie from the computed ones.

From the Snakemake rule:
    input.claims: The comparison of each claim with the study's results.
    params.study: The claims, as the configuration states them.

The job writes the figure as PDF and PNG.
"""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.plotting.residuals import residuals_of_formulas
from vortex_spectra.plotting.style import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    judged, claims = read_parquet(snakemake.input.claims), snakemake.params.study["claims"]
    figure = residuals_of_formulas(judged, claims)
    save(figure, *snakemake.output)
