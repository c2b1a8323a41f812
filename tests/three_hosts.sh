#!/bin/bash
# Runs a command as the coordinator of three hosts, each a network namespace with an sshd.
# Call it inside `unshare --net --pid --fork --mount-proc`, which also ends every process afterwards.
# Usage: three_hosts.sh FOLDER COMMAND...
set -euo pipefail
folder=$1
shift

mount -t tmpfs none /run
mkdir /run/sshd
ssh-keygen -q -t ed25519 -N '' -f "$folder/host_key"
ssh-keygen -q -t ed25519 -N '' -f "$folder/user_key"
cat > "$folder/sshd_config" <<CONFIG
HostKey $folder/host_key
AuthorizedKeysFile $folder/user_key.pub
PermitRootLogin prohibit-password
PasswordAuthentication no
StrictModes no
UseDNS no
PidFile none
CONFIG
cat > "$folder/ssh_config" <<CONFIG
IdentityFile $folder/user_key
UserKnownHostsFile $folder/known_hosts
StrictHostKeyChecking yes
CONFIG

ip link set lo up
ip link add hub type bridge
ip address add 192.0.2.1/24 dev hub
ip link set hub up
for host in 2 3 4; do
    ip netns add "host$host"
    ip link add "to$host" type veth peer name eth0 netns "host$host"
    ip link set "to$host" master hub up
    ip -n "host$host" address add "192.0.2.$host/24" dev eth0
    ip -n "host$host" link set eth0 up
    ip -n "host$host" link set lo up
    ip netns exec "host$host" /usr/sbin/sshd -f "$folder/sshd_config"
    echo "192.0.2.$host $(cat "$folder/host_key.pub")" >> "$folder/known_hosts"
    echo "192.0.2.$host 1" >> "$folder/hosts"
    until ssh -F "$folder/ssh_config" "192.0.2.$host" true 2> /dev/null; do
        ((SECONDS < 30)) && sleep 0.1
    done
done

RCPSPMR_SSH="ssh -F $folder/ssh_config" "$@"
