#!/usr/bin/env bash
# Submits the example array script to a one-node Slurm, and compares the summary with that of a
# plain run. It needs root. The cluster lives in namespaces of its own, where loopback is the
# only network, and ends with this script.
# Usage: check-slurm.sh PATH/TO/poreflux
set -euo pipefail
export PATH=$PATH:/usr/sbin

if [ "$(id -u)" != 0 ]; then
    echo "check-slurm: Slurm's daemons need root; run sudo bash $0 $1" >&2
    exit 1
fi
if [ "${2:-}" != inside ]; then
    sh "$(dirname "$0")/packages.sh" slurm
    exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$1" inside
fi

binary=$(realpath "$1")
examples=$(realpath "$(dirname "$0")/../examples/study")
scratch=$(mktemp -d)
chmod 755 "$scratch"
finish() {
    status=$?
    [ $status = 0 ] || tail -n 20 "$scratch"/*.log "$scratch"/*.out >&2 || true
    rm -rf "$scratch"
    exit $status
}
trap finish EXIT
cd "$scratch"

hostname localhost
ip link set lo up
# The resolver ignores IPv4 on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

mkdir bin state spool
ln -s "$binary" bin/poreflux
export PATH=$scratch/bin:$PATH SLURM_CONF=$scratch/slurm.conf
cat >slurm.conf <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
END

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munged.pid" --log-file "$scratch/munged.log" --seed-file "$scratch/seed"
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N localhost >slurmd.log 2>&1 &
timeout 60 sh -c 'until sinfo --noheader --format=%T 2>/dev/null | grep -qx idle; do sleep 1; done'

sbatch --version
for array in 0-9 1; do
    timeout 600 sbatch --wait --array=$array "$examples/slurm.sh" "$examples/study.toml" results
done
cat slurm-*.out
# Each task has a tenth of the runs, and the repeated one finds its own done.
[ "$(cat slurm-*.out | grep -c '^20 runs: 0 already there')" = 10 ]
grep -q '^20 runs: 20 already there' slurm-*.out
poreflux sweep "$examples/study.toml" --out whole --threads 1
diff <(poreflux sweep "$examples/study.toml" --out whole --summary) \
    <(poreflux sweep "$examples/study.toml" --out results --summary)
echo "The job array and a plain run give identical summaries."
