# docs/workflow.md says how to set the account and the partition.
executor: slurm
jobs: 100
# The most cores of one submission. The jobs of a group take turns on them.
cores: 2
retries: 2
keep-going: true
latency-wait: 60
