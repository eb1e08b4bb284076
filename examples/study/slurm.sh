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
count=$SLURM_ARRAY_TASK_COUNT
first=${SLURM_ARRAY_TASK_MIN:-1}
last=${SLURM_ARRAY_TASK_MAX:-$count}
record=$2/.shards
shards=0
[ ! -e "$record" ] || shards=$(cat "$record")

if [ $((last - first + 1)) = "$count" ] && [ "$count" -gt "$shards" ]; then
    # The largest array with no holes splits the study. A smaller one repeats some of its tasks.
    shards=$count
    mkdir -p "$2"
    echo "$shards" >"$record.$task" && mv "$record.$task" "$record"
elif [ "$shards" = 0 ] && [ "$last" -le 8 ]; then
    # Some tasks of the array that is named above.
    shards=8
elif [ "$shards" = 0 ]; then
    echo "The first array of a study must have no holes, as --array=1-100 has none." >&2
    exit 2
elif [ "$count" -lt "$shards" ]; then
    echo "This array does $count of the $shards shards. To split the study anew, delete $record." >&2
fi

# Any N indices in a row give each shard once. Task 0 does the last.
shard=$(((task + shards - 1) % shards + 1))
exec poreflux sweep "$1" --out "$2" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/$shards"
