# For any scheduler: replace the three commands. The submit command must print the job's id.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p logs/cluster &&
  sbatch --parsable --cpus-per-task={threads} --mem={resources.mem_mb}
  --time={resources.runtime} --job-name={name} --output=logs/cluster/%j.log
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: cancel.sh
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
