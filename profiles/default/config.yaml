# Snakemake reads this for every run, and it overrides --profile. So it holds only these two.
# A file is written whole or not at all, and so a job that was cut short can simply run again.
rerun-incomplete: true
# All jobs take one core. The default scheduler would start a linear solver to choose each.
scheduler: greedy
