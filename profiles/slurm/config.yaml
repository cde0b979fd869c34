executor: slurm
jobs: 100
# The most cores of one submission. The jobs of a group take turns on them.
cores: 2
retries: 2
keep-going: true
latency-wait: 60
# For a rule of your own that states no resources. The time is in minutes.
default-resources:
  mem_mb: 1000
  runtime: 60
  # slurm_account: ACCOUNT
  # slurm_partition: PARTITION
