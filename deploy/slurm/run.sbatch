#!/usr/bin/env bash
# One run on a cluster that lasts as long as the job: a coordinator on the first
# node, and a worker on every node. The arguments are those of "nestgrid run":
#
#   sbatch --nodes=16 deploy/slurm/run.sbatch model.yaml --set run.outer=1000000
#
# Submit it from a folder that every node can read, with nestgrid on the PATH. A
# job that is requeued or submitted again carries on from $NESTGRID_DATA.
# NESTGRID_HOST picks the first node's address; the default is all of them.
#
#SBATCH --job-name=nestgrid
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

fail() {
  echo "run.sbatch: $1" >&2
  exit 1
}

[ $# -gt 0 ] || fail "give a model, and any other arguments of \"nestgrid run\""

# Other users' jobs can reach these ports, so each job has its own authority.
scratch=$(mktemp -d "$PWD/.nestgrid-job.XXXXXX")
# shellcheck disable=SC2317 # The trap calls it.
finish() {
  # Last first, so that the workers leave while there is still a coordinator.
  for pid in ${client:-} ${workers:-} ${coordinator:-}; do
    kill "$pid" 2>/dev/null || true
    wait "$pid" 2>/dev/null || true
  done
  rm -rf "$scratch"
}
trap finish EXIT
trap 'exit 143' TERM
nestgrid credentials "$scratch" >/dev/null
rm "$scratch/authority.pem"

: >"$scratch/started"
nestgrid coordinator --data="${NESTGRID_DATA:-.nestgrid}" --credentials="$scratch/coordinator.pem" \
  --listen="${NESTGRID_HOST:-}:0" --nats-listen="${NESTGRID_HOST:-}:0" --http=127.0.0.1:0 --json >"$scratch/started" &
coordinator=$!
port=
while [ -z "$port" ]; do
  kill -0 "$coordinator" 2>/dev/null || fail "the coordinator did not start"
  sleep 0.2
  port=$(sed -n 's/.*"address": ".*:\([0-9]*\)".*/\1/p' "$scratch/started")
done
server=${NESTGRID_HOST:-$(hostname)}:$port

# The run outlives any worker or node but the first.
srun --no-kill --kill-on-bad-exit=0 --wait=0 --cpu-bind=none \
  nestgrid worker --server="$server" --credentials="$scratch/worker.pem" &
workers=$!
nestgrid run --server="$server" --credentials="$scratch/user.pem" "$@" &
client=$!

# The client would wait for a coordinator or workers until the job's time was up.
status=0
wait -n || status=$?
if kill -0 "$client" 2>/dev/null; then
  fail "the coordinator or every worker has stopped; submit the job again to carry on"
fi
exit "$status"
