#!/bin/sh
# Print running, success or failed for a job. Without this, Snakemake would wait
# for ever on a job that the scheduler has killed.
if ! state=$(squeue --noheader --states=all --format=%T --jobs="${1%%;*}" 2>&1); then
    case $state in
    # The scheduler has forgotten the job, so let Snakemake judge it by its outputs.
    *"Invalid job id"*) state=COMPLETED ;;
    *) state=UNREACHABLE ;;
    esac
fi
case $state in
COMPLETED) echo success ;;
FAILED | CANCELLED* | TIMEOUT | OUT_OF_MEMORY | NODE_FAIL | BOOT_FAIL | DEADLINE | PREEMPTED) echo failed ;;
*) echo running ;;
esac
