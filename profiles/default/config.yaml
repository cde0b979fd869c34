# Snakemake reads this for every run, and it overrides --profile. So it holds only these three.
# A file is written whole or not at all, and so a job that was cut short can simply run again.
rerun-incomplete: true
# All jobs take one core. The default scheduler would start a linear solver to choose each.
scheduler: greedy
# The receipts say what is current. By default the date of a file, or of the script, would count too.
rerun-triggers: [params, input]
