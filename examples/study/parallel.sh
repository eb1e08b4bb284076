#!/bin/sh
# Runs a study in four shards under GNU parallel, then prints its summary.
# Usage: sh parallel.sh study.toml results
set -eu

parallel --quote poreflux sweep "$1" --out "$2" --threads 1 --shard {}/4 ::: 1 2 3 4 >&2
poreflux sweep "$1" --out "$2" --summary
