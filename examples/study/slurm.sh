#!/bin/sh
# Runs a study as a Slurm job array, one shard to a task. Submit it again to finish what a time
# limit cut short. The array must count from 1, in steps of 1.
# Usage: sbatch slurm.sh study.toml results
#SBATCH --job-name=poreflux
#SBATCH --array=1-8
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
set -eu

exec poreflux sweep "$1" --out "$2" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
