#!/usr/bin/env bash
# Runs a command under mpirun on two network namespaces of its own, two ranks in each, which talk over TCP.
# Usage: unshare -rnu two_machines.sh COMMAND...
set -euo pipefail

# As mpirun's stand-in for ssh.
if [[ $1 == 192.0.2.2 ]]; then
    exec nsenter -t "$FAR_PROCESS" -n -u bash -c "${*:2}"
fi

unshare -nu sh -c 'hostname far; exec sleep 300' >/dev/null 2>&1 &
export FAR_PROCESS=$!
trap 'kill $FAR_PROCESS' EXIT
until [[ $(nsenter -t $FAR_PROCESS -u hostname) == far ]]; do sleep 0.01; done
hostname near
ip link add near type veth peer name far netns $FAR_PROCESS
connect() {
    echo "ip link set lo up; ip address add $2/24 dev $1; ip link set $1 up"
}
sh -ec "$(connect near 192.0.2.1)"
nsenter -t $FAR_PROCESS -n sh -ec "$(connect far 192.0.2.2)"

mpirun --allow-run-as-root --bind-to none --mca pml ob1 --mca btl self,tcp --mca plm_rsh_agent "$0" \
    --mca plm_rsh_no_tree_spawn 1 --host 192.0.2.1:2,192.0.2.2:2 -n 4 "$@"
