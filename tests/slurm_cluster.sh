#!/bin/bash
# A SLURM cluster of two nodes, each a network namespace with a slurmd and no sshd.
# Call it inside `unshare --net --uts --pid --fork --mount-proc`, which also ends every process afterwards.
# It prints "up", and lasts until its input closes.
# Usage: slurm_cluster.sh FOLDER
set -euo pipefail
folder=$1
export SLURM_CONF=$folder/slurm.conf PATH=$PATH:/usr/sbin:/sbin

mount -t tmpfs -o mode=755 none /run
mkdir /run/munge /run/state
printf '%s\n' '127.0.0.1 localhost' '192.0.2.10 head' '192.0.2.1 n1' '192.0.2.2 n2' > "$folder/hosts"
mount --bind "$folder/hosts" /etc/hosts
echo CgroupPlugin=cgroup/v1 > "$folder/cgroup.conf" # unused, and unlike version 2 it starts without systemd
cat > "$SLURM_CONF" <<CONFIG
ClusterName=test
SlurmctldHost=head
SlurmUser=root
AuthInfo=cred_expire=30
StateSaveLocation=/run/state
SlurmdSpoolDir=$folder/spool-%n
SlurmdPidFile=/run/slurmd-%n.pid
SlurmctldPidFile=/run/slurmctld.pid
SlurmdLogFile=$folder/%n.log
SlurmctldLogFile=$folder/head.log
MailProg=/bin/true
MessageTimeout=60
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=n[1-2] CPUs=32
PartitionName=all Nodes=ALL Default=YES
CONFIG

ip link set lo up
ip link add hub type bridge
ip address add 192.0.2.10/24 dev hub
ip link set hub up
hostname head
(umask 077 && head -c 128 /dev/urandom > /run/munge/key)
munged --force --key-file /run/munge/key --log-file /run/munge/log --seed-file /run/munge/seed
slurmctld
for node in 1 2; do
    ip netns add "n$node"
    ip link add "to$node" type veth peer name eth0 netns "n$node"
    ip link set "to$node" master hub up
    ip -n "n$node" address add "192.0.2.$node/24" dev eth0
    ip -n "n$node" link set eth0 up
    ip -n "n$node" link set lo up
    ip netns exec "n$node" unshare --uts sh -c "hostname n$node && exec slurmd"
done
until [ "$(sinfo --noheader --format '%D %T')" = "2 idle" ]; do
    ((SECONDS < 60))
    sleep 0.2
done
timeout 60 srun --nodes=2 true < /dev/null

echo up
read -r _ || true
