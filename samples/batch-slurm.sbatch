#!/usr/bin/env bash
# Scores a folder as a Slurm job array, one shard to each task. Every node must see both folders and have sonoreel.
#   sbatch --array=1-8 batch-slurm.sbatch FOLDER OUT [OPTION...]
# The array must be a plain range. Submitting it again finishes whatever is left.
#SBATCH --job-name=sonoreel
#SBATCH --cpus-per-task=2
#SBATCH --output=sonoreel-%A-%a.log
set -euo pipefail

shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))
exec "${SONOREEL:-sonoreel}" batch "$1" -o "$2" --recursive --shard "$shard/$SLURM_ARRAY_TASK_COUNT" \
  --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:3}"
