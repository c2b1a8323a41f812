#!/bin/bash
# A study or an island search on a SLURM allocation. Submitting it again does what is left.
#   sbatch cluster.slurm paper.toml results                          a study
#   sbatch --array=1-8 --nodes=1 cluster.slurm paper.toml results    the same, in eight shares
#   sbatch cluster.slurm project.xlsx results --time-limit 3600      an island on each worker
#   sbatch experiments/cluster.slurm                                 a short one of each, into out/
# Further arguments go to rcpspmr. The nodes need the same Python environment at the same path, but no ssh.
# Under PBS, replace the #SBATCH lines by "#PBS -l nodes=4:ppn=16", and begin with cd "$PBS_O_WORKDIR".
#SBATCH --job-name=rcpspmr
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --time=02:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

MOST_REQUEUES=20
out_of_time=false

# Runs rcpspmr. When SLURM warns of the time limit, lets it save its work, and puts the job back in the queue.
run() {
    rcpspmr "$@" --backend scoop &
    local command=$! status=0
    trap 'kill $command 2> /dev/null || true' TERM INT
    trap 'out_of_time=true; kill $command 2> /dev/null || true' USR1
    while kill -0 $command 2> /dev/null; do wait $command || true; done # a signal ends a wait early
    wait $command || status=$?
    if $out_of_time && ((status != 0 && ${SLURM_RESTART_COUNT:-0} < MOST_REQUEUES)); then
        # An array's last task has the number of the whole array.
        scontrol requeue "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
    fi
    return $status
}

study() {
    run experiment "$1" --output "$2" "${@:3}"
}

search() {
    local folder=$2${SLURM_ARRAY_TASK_ID:+/$SLURM_ARRAY_TASK_ID} # the tasks of an array search apart
    mkdir -p "$folder"
    # A checkpoint holds a fixed number of islands, whatever the size of the job that resumes it.
    [ -s "$folder/islands" ] || echo $((${SLURM_NTASKS:-${PBS_NP:-4}} * ${SLURM_CPUS_PER_TASK:-1})) > "$folder/islands"
    run solve "$1" --algorithm islands --set "islands=$(< "$folder/islands")" \
        --checkpoint "$folder/checkpoint.json" --output "$folder/result.json" "${@:3}"
}

if (($# == 0)); then
    [ -d experiments ] && here=experiments || here=.
    study $here/paper-quick.toml out/study
    search $here/instances/shape-046.json out/search --time-limit 10
elif (($# == 1)); then
    echo "usage: sbatch cluster.slurm STUDY_OR_PROJECT FOLDER [OPTIONS]" >&2
    exit 2
elif [[ $1 == *.[tT][oO][mM][lL] ]]; then
    study "$@"
else
    search "$@"
fi
