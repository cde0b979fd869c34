"""All that knows Snakemake: the batches of a run, its jobs, and the workarounds."""
