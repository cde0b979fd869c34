"""Run the task that the rule names. Every rule of the workflow has this script."""

import gc
from typing import TYPE_CHECKING

# Collecting garbage while pandas loads takes a third of a typical job. The job turns it back on.
gc.disable()

from vortex_spectra.pipeline.job import main  # noqa: E402

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

main(snakemake)
