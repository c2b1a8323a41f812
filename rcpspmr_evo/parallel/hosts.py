"""Where workers run: a host file, a SLURM or PBS allocation, or this machine."""

import os
import re
import socket
from collections import Counter
from itertools import cycle, islice

from ..errors import InputError, quoted
from ..files import StrPath, read_text

Hosts = dict[str, int]

_NAME = re.compile(r"[\w.@:%][\w.@:%-]*", re.ASCII)  # never begins with "-", which ssh would read as an option
_MOST_HOSTS = 100_000


def find_hosts(workers: int | None, hostfile: StrPath | None, cores: int) -> Hosts:
    """`workers`, if given, is the total, shared among the hosts in proportion to their slots."""
    if hostfile is not None:
        hosts = _read_hostfile(hostfile)
    elif nodes := os.environ.get("SLURM_JOB_NODELIST") or os.environ.get("SLURM_NODELIST"):
        hosts = _slurm_hosts(nodes)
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
    return host in ("localhost", "127.0.0.1", "::1", own, own.partition(".")[0])


def _read_hostfile(path: StrPath) -> Hosts:
    """A line is `host`, `host 4` or `host slots=4`. A host that is named again gets more workers."""
    hosts: Counter[str] = Counter()
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not (line := line.partition("#")[0].strip()):
            continue
        match = re.fullmatch(r"(\S+)(?:\s+(?:slots=)?([1-9][0-9]{0,3}))?", line)
        if match is None:
            raise InputError(f"{path}: line {number}: expected a host and a number of workers, not {quoted(line)}")
        for name in _expand(match[1], f"{path}: line {number}"):
            hosts[name] += int(match[2] or 1)
    if not hosts:
        raise InputError(f"{path}: it names no host")
    return dict(hosts)


def _slurm_hosts(nodes: str) -> Hosts:
    names = _expand(nodes, "SLURM_JOB_NODELIST")
    stated = os.environ.get("SLURM_TASKS_PER_NODE", f"1(x{len(names)})")
    runs = re.findall(r"([0-9]+)(?:\(x([0-9]{1,6})\))?", stated)
    counts = [int(count) for count, repeats in runs for _ in range(int(repeats or 1))]
    if len(counts) != len(names):
        raise InputError(f"SLURM_TASKS_PER_NODE: {quoted(stated)} does not fit the {len(names)} nodes")
    return dict(zip(names, counts, strict=True))


def _expand(pattern: str, place: str) -> list[str]:
    """SLURM's lists, such as `node[01-03,7],gpu1`, read without `scontrol`, which nodes may lack."""
    names, waiting = [], re.split(r",(?![^\[]*\])", pattern)[::-1]
    while waiting:
        name = waiting.pop()
        if ranges := re.search(r"\[([0-9]{1,6}(-[0-9]{1,6})?(,[0-9]{1,6}(-[0-9]{1,6})?)*)\]", name):
            for span in reversed(ranges[1].split(",")):
                low, _, high = span.partition("-")
                numbers = range(int(high or low), int(low) - 1, -1)
                waiting += (f"{name[: ranges.start()]}{n:0{len(low)}}{name[ranges.end() :]}" for n in numbers)
        elif _NAME.fullmatch(name):
            names.append(name)
        else:
            raise InputError(f"{place}: {quoted(name)} is not a host name")
        if len(names) + len(waiting) > _MOST_HOSTS:
            raise InputError(f"{place}: more than {_MOST_HOSTS:,} hosts")
    return names
