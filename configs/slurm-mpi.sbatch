#!/bin/bash
# One sweep on four GPU nodes. If the job is cut short, submit it again: it goes on from its last save.
# Arguments go to ringmarch, and PRECISION replaces the one below.
#SBATCH --job-name=ringmarch
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@60

set -euo pipefail

# A rank uses every GPU and core that it is given, so one for each node is enough.
srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    ringmarch run fine-p --precision "${PRECISION:-0.05%}" --out fine-p "$@"
