#!/usr/bin/env bash
# Run a command beside a one-node SLURM on 127.0.0.1, and then stop what was started.
# It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail

# Snakemake's plugin clears SLURM_CONF inside jobs, so the config must be at its default path.
config=/etc/slurm/slurm.conf
fail() { echo "Error: $1" >&2; exit 1; }
[ "$(id -u)" = 0 ] || fail "starting SLURM needs root."
for program in slurmctld slurmd sbatch munged; do
  command -v "$program" >/dev/null || fail "$program is missing: apt-get install slurmctld slurmd slurm-client munge"
done
[ ! -e "$config" ] || fail "$config exists, and is never overwritten. Use a machine with no SLURM set up."

work=$(mktemp -d)
chmod 755 "$work"
started=()
stop() {
  [ ${#started[@]} -lt 3 ] || scancel --partition=all || true  # what a failed test left running
  for pid in "${started[@]}"; do kill "$pid" 2>/dev/null && wait "$pid" || true; done
  rm -rf "$config" "$work"
}
trap stop EXIT

node=$(hostname -s)
mkdir -p "$(dirname "$config")"
cat >"$config" <<CONFIG
ClusterName=spacefill
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
StateSaveLocation=$work
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
CONFIG

start() { "$@" >"$work/$1.log" 2>&1 & started=("$!" "${started[@]}"); }
await() {
  for _ in $(seq 60); do "$@" && return; sleep 0.5; done
  tail "$work"/*.log >&2
  fail "SLURM did not start."
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
start munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munged.pid" --seed-file="$work/munged.seed"
await test -S "$work/munge.socket"
start slurmctld -D
start slurmd -D
await node_is_idle

SPACEFILL_TEST_SLURM=1 "$@"
