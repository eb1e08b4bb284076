#!/bin/sh
# Runs a study in four shards under GNU parallel, then prints its summary. If runs failed or fell
# short, the summary counts them, and the status is the number of shards that had one.
# Usage: sh parallel.sh study.toml results
set -eu

status=0
parallel --quote poreflux sweep "$1" --out "$2" --threads 1 --shard {}/4 ::: 1 2 3 4 >&2 || status=$?
poreflux sweep "$1" --out "$2" --summary
exit $status
