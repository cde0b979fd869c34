# docs/workflow.md says how to set the account and the partition.
executor: slurm
jobs: 100
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
