#!/bin/bash
# A study on a SLURM allocation:  sbatch cluster.slurm paper.toml results
# The nodes need the same Python environment at the same path, and ssh between them without a password.
# Under PBS, replace the #SBATCH lines by "#PBS -l nodes=4:ppn=16", and begin with cd "$PBS_O_WORKDIR".
#SBATCH --job-name=rcpspmr
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --time=02:00:00
#SBATCH --signal=B:TERM@60
#SBATCH --requeue
set -euo pipefail

# With exec, SLURM's signal reaches the command. Finished runs are kept, so submitting again does the rest.
exec rcpspmr experiment "$1" --output "$2" --backend scoop
