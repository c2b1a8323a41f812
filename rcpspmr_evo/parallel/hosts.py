"""Where workers run: a host file, a SLURM or PBS allocation, or this machine."""

import os
import re
import socket
from collections import Counter
from itertools import cycle, islice

from ..errors import InputError, quoted
from ..files import StrPath, read_text
from . import slurm
from .host_names import expand

Hosts = dict[str, int]

_COUNT = r"([1-9][0-9]{0,3})"
# An IPv6 address ends in what looks like a count, so only a name without colons takes one after a colon.
_LINE = re.compile(rf"([^\s:]+):{_COUNT}|(\S+)(?:\s+{_COUNT})?")
_KEYWORD = re.compile(rf"\s(slots|cpu|count|max[-_]slots)\s*=\s*{_COUNT}(?!\S)")


def find_hosts(workers: int | None, hostfile: StrPath | None, cores: int) -> Hosts:
    """`workers`, if given, is the total, shared among the hosts in proportion to their slots."""
    if hostfile is not None:
        hosts = _read_hostfile(hostfile)
    elif slurm.job_nodes():
        hosts = slurm.workers_by_node()
    elif nodefile := os.environ.get("PBS_NODEFILE"):
        hosts = _read_hostfile(nodefile)
    else:
        hosts = {"localhost": cores}
    if workers is None:
        return hosts
    slots = [name for turn in range(max(hosts.values())) for name, count in hosts.items() if turn < count]
    return dict(Counter(islice(cycle(slots), workers)))


def is_this_machine(host: str) -> bool:
    own = socket.gethostname()
    return host in ("localhost", "127.0.0.1", "::1", own, own.partition(".")[0], os.environ.get("SLURMD_NODENAME"))


def _read_hostfile(path: StrPath) -> Hosts:
    """A line is `host`, `host 4`, `host:4` or `host slots=4 max_slots=8`. A host named again gets more workers."""
    hosts: Counter[str] = Counter()
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not (line := line.partition("#")[0].strip()):
            continue
        place, keywords = f"{path}: line {number}", dict(_KEYWORD.findall(line))
        match = _LINE.fullmatch(_KEYWORD.sub("", line).strip())
        if match is None or re.fullmatch(r"[^:]*:[^:]*", name := match[1] or match[3]):
            raise InputError(f"{place}: expected a host and a number of workers, not {quoted(line)}")
        slots = [count for key, count in keywords.items() if not key.startswith("max")]
        counts = [match[2], match[4], *slots, *keywords.values(), 1]
        for host in expand(name, place):
            hosts[host] += int(next(filter(None, counts)))
    if not hosts:
        raise InputError(f"{path}: it names no host")
    return dict(hosts)
