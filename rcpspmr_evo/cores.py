"""How many cores this process may keep busy."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def available_cores() -> int:
    """A container with a CPU quota sees all of its host's cores, but is throttled if it uses them."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([visible, *cpu_quotas(Path("/"))])


def cpu_quotas(root: Path) -> list[int]:
    """In whole cores: those of this process's control groups and their ancestors, in version 1 or 2."""
    quotas = []
    for folder in _control_groups(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # no such file, or the quota "max"
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                if quota > 0 and period > 0:
                    quotas.append(math.ceil(quota / period))
    return quotas


def _control_groups(root: Path) -> Iterator[Path]:
    yield from (root / "sys/fs/cgroup", root / "sys/fs/cgroup/cpu")  # where a container finds its own
    try:
        groups, mounts = (os.fsdecode((root / "proc/self" / name).read_bytes()) for name in ("cgroup", "mountinfo"))
    except OSError:
        return
    patterns = {"cgroup2": r"^0::(.*)$", "cgroup": r"^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$"}
    for top, place, kind in re.findall(r"^\S+ \S+ \S+ (\S+) /(\S*) .* - (cgroup2?) ", mounts, re.MULTILINE):
        for group in map(PurePosixPath, re.findall(patterns[kind], groups, re.MULTILINE)):
            yield from (root / place / up.relative_to(top) for up in (group, *group.parents) if up.is_relative_to(top))
