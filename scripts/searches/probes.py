"""Scatter a fermion off the strings that share one cone."""

from typing import TYPE_CHECKING

from vortex_spectra.pipeline.job import logged
from vortex_spectra.beyond.probes.search import compute
from vortex_spectra.io.parquet import read_parquet, write_parquet

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as settings:
    probes, phase_zeros = compute(
        read_parquet(snakemake.input.backgrounds),
        read_parquet(snakemake.input.levels),
        snakemake.params.study,
    )
    write_parquet(snakemake.output.probes, probes, settings)
    write_parquet(snakemake.output.phase_zeros, phase_zeros, settings)
