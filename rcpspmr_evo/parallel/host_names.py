"""Lists of host names."""

import re

from ..errors import InputError, quoted

_NAME = re.compile(r"[\w.@:%][\w.@:%-]*", re.ASCII)  # never begins with "-", which ssh would read as an option
_MOST_HOSTS = 100_000


def expand(pattern: str, place: str) -> list[str]:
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
