#!/bin/sh
# Runs a study as a Slurm job array, one shard to a task. To finish what a time limit cut short,
# submit it again: all of it, or some tasks, as with --array=2,5.
# Usage: sbatch slurm.sh study.toml results
#SBATCH --job-name=poreflux
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -eu

task=$SLURM_ARRAY_TASK_ID
last=${SLURM_ARRAY_TASK_MAX:-$SLURM_ARRAY_TASK_COUNT}
record=$2/.shards
if [ "${SLURM_ARRAY_TASK_MIN:-1}" = 1 ] && [ "$last" = "$SLURM_ARRAY_TASK_COUNT" ]; then
    # An array from 1 with no holes covers the study. Its size is kept for later submissions.
    shards=$last
    mkdir -p "$2"
    echo "$shards" >"$record.$task" && mv "$record.$task" "$record"
else
    shards=$(cat "$record" 2>/dev/null || echo 8)
fi
if [ "$task" -lt 1 ] || [ "$task" -gt "$shards" ]; then
    echo "Task $task is none of the shards 1 to $shards, so it does every run that is missing." >&2
    task=1 shards=1
fi

exec poreflux sweep "$1" --out "$2" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$task/$shards"
