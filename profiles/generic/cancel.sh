#!/bin/sh
# Cancel jobs, each given as "id" or as "id;cluster". Snakemake allows this script two seconds, so
# it makes one call for each cluster, and those side by side.

# These defaults of the user's would hide the jobs.
for name in $(env | sed -n 's/^\(SCANCEL_[A-Z_0-9]*\)=.*/\1/p'); do unset "$name"; done

printf '%s\n' "$@" |
    awk -F';' '{ ids[$2] = ids[$2] " " $1 }
        END { for (name in ids) print (name ? "--clusters=" name : "") ids[name] }' |
    xargs -L 1 -P 0 scancel
