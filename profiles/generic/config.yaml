# For any scheduler: replace the three commands. The submit command must print the job's id.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p logs/cluster &&
  sbatch --parsable --cpus-per-task={threads} --mem={resources.mem_mb}
  --time={resources.runtime} --job-name={rule} --output=logs/cluster/%j.log
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: scancel
jobs: 100
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
