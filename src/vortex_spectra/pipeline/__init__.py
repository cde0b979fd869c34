"""All that knows Snakemake: the plan of a run, its stamps, its jobs, and the workarounds."""
