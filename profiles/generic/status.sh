#!/bin/sh
# Print running, success or failed for a job. Without this, Snakemake would wait
# for ever on a job that the scheduler has killed.

# On a site with several clusters, sbatch --parsable prints "id;cluster".
case $1 in *";"*) set -- "${1%%;*}" "--clusters=${1#*;}" ;; esac
complaints=$(mktemp) || exit 1
trap 'rm -f "$complaints"' EXIT

if said=$(squeue --noheader --states=all --format=%T --jobs="$1" ${2:+"$2"} 2>"$complaints"); then
    state=$(printf '%s\n' "$said" | sed '/^CLUSTER:/d; /^ *$/d' | tail -n 1)
else
    case $(cat "$complaints") in
    *"Invalid job id"*) state="" ;;
    # A busy controller answers again later. No other failure mends itself.
    *"timed out"* | *"Unable to contact slurm controller"*) state=UNREACHABLE ;;
    *) cat "$complaints" >&2 && state=FAILED ;;
    esac
fi
case $state in
# The scheduler has forgotten a job without a state, so let Snakemake judge it by its outputs.
COMPLETED | "") echo success ;;
FAILED | CANCELLED* | TIMEOUT | OUT_OF_MEMORY | NODE_FAIL | BOOT_FAIL | DEADLINE | PREEMPTED) echo failed ;;
*) echo running ;;
esac
