#!/bin/bash
# One sweep as 16 independent jobs, with no MPI. Afterwards, merge their stores:
#
#   job=$(sbatch --parsable slurm-array.sbatch)
#   sbatch --dependency=afterany:"$job" --wrap 'ringmarch merge shards/* --out stalls'
#
# The merge names any trials that are missing; submit the array again and it does only those.
# Arguments go to ringmarch, and SHARDS and TRIALS replace the numbers below.
#SBATCH --job-name=ringmarch
#SBATCH --array=0-15
#SBATCH --cpus-per-task=32
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@60

set -euo pipefail

# Not SLURM_ARRAY_TASK_COUNT, which changes when only some of the array is submitted again.
shard=$SLURM_ARRAY_TASK_ID/${SHARDS:-16}
exec ringmarch run stalls --trials "${TRIALS:-1e8}" --shard "$shard" --out "shards/$SLURM_ARRAY_TASK_ID" "$@"
