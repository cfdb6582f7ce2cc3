#!/bin/bash
# One shard of a honegumi study. Shortly before the time limit it checkpoints and requeues itself.
#SBATCH --job-name=honegumi
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
#SBATCH --output=shard-%a.log
# SETTINGS

requeue=false
trap 'requeue=true; kill -TERM $! 2>/dev/null' USR1
trap 'kill -TERM $! 2>/dev/null' TERM INT
"${batch[@]}" --resume --shard "$SLURM_ARRAY_TASK_ID/$shards" &
child=$!

# A trapped signal ends `wait` early, so take the status only when the child has gone.
while kill -0 "$child" 2>/dev/null; do
    wait "$child"
done
wait "$child"
status=$?

# 3 is a stop in good order; 143 is one that came before the program was listening.
if $requeue && ((status == 3 || status == 143)); then
    if ((${SLURM_RESTART_COUNT:-0} < 100)); then
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
        echo "not requeued after 100 restarts; submit again with --resume and a longer time limit" >&2
    fi
fi
exit "$status"
