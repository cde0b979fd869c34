#!/bin/sh
# Print running, success or failed for a job. Without this, Snakemake would wait
# for ever on a job that the scheduler has killed.
#
# Only the state COMPLETED is a success. A job that SLURM does not know has failed. While SLURM
# answers with an error, the job counts as running, for at most this many minutes on end:
PATIENCE=60

# These defaults of the user's would hide the job.
for name in $(env | sed -n 's/^\(SQUEUE_[A-Z_0-9]*\)=.*/\1/p'); do unset "$name"; done

# On a site with several clusters, sbatch --parsable prints "id;cluster".
case $1 in *";"*) set -- "${1%%;*}" "--clusters=${1#*;}" ;; esac
silent_since="logs/cluster/$1.silent"
complaints=$(mktemp) || exit 1
trap 'rm -f "$complaints"' EXIT

last_line() { sed '/^CLUSTER:/d; /^ *$/d' | tail -n 1; }

said=$(squeue --noheader --all --states=all --format=%T --jobs="$1" ${2:+"$2"} 2>"$complaints")
case $?:$(cat "$complaints") in
0:*) state=$(printf '%s\n' "$said" | last_line) ;;
*"Invalid job id"*) state="" ;;
# There is no squeue to ask, and waiting will not mend that.
126:* | 127:*) cat "$complaints" >&2 && state=FAILED ;;
*) state=NO_ANSWER ;;
esac

# squeue forgets a job some minutes after its end. The accounts, where there are any, do not.
if [ -z "$state" ]; then
    state=$(sacct --noheader --allocations --parsable2 --format=State --jobs="$1" ${2:+"$2"} \
        2>/dev/null | last_line)
fi

if [ "$state" != NO_ANSWER ]; then
    rm -f "$silent_since"
elif [ ! -e "$silent_since" ]; then
    cat "$complaints" >&2
    touch "$silent_since" 2>/dev/null
elif [ -n "$(find "$silent_since" -mmin "+$PATIENCE")" ]; then
    state=FAILED
fi

case $state in
COMPLETED) echo success ;;
"" | FAILED | CANCELLED* | TIMEOUT | OUT_OF_MEMORY | NODE_FAIL | BOOT_FAIL | DEADLINE | PREEMPTED) echo failed ;;
*) echo running ;;
esac
