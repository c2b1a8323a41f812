"""RCPSP/max files (.sch), with start-to-start lags of either sign. The cost is the makespan.

The first dummy is time 0, so its lags become releases and deadlines. The last stays, as a lag may keep it, and so
the makespan, later than all work.
"""

from ..model.instance import Activity, Instance, Mode, Predecessor, Resource
from .tokens import Tokens, line_tokens, numbered_lines


def parse(text: str, name: str) -> Instance:
    heading, *lines = numbered_lines(text.replace("[", " ").replace("]", " ")) or [(1, "")]
    sizes = line_tokens(heading)
    last, kinds = sizes.count("the number of activities", 1) + 1, sizes.count("the number of resources")
    for _ in heading[1].split()[2:4]:
        sizes.whole("the number of resources that are not renewable", 0, 0)
    sizes.end("the numbers of activities and resources")
    tokens = Tokens(lines)
    lags = [_lags(tokens, job, last) for job in range(last + 1)]
    names = [f"R{kind + 1}" for kind in range(kinds)]
    modes = [_mode(tokens, job, names) for job in range(last + 1)]
    resources = [Resource(resource, tokens.whole("a capacity")) for resource in names]
    tokens.end("the capacities")
    after: list[list[Predecessor]] = [[] for _ in modes]
    for job in range(1, last + 1):
        for successor, lag in lags[job].items():
            after[successor].append(Predecessor(str(job), lag, "SS"))
    activities = [
        Activity(
            str(job),
            [modes[job]],
            after=after[job],
            release=max(lags[0].get(job, 0), 0) or None,
            deadline=modes[job].duration - lags[job][0] if 0 in lags[job] else None,
        )
        for job in range(1, last + 1)
    ]
    return Instance(name=name, overhead=1, resources=resources, activities=activities)


def _lags(tokens: Tokens, job: int, last: int) -> dict[int, int]:
    """By successor."""
    tokens.whole("the activity's number", job, job)
    tokens.whole(f"activity {job}'s number of modes", 1, 1)
    count = tokens.count(f"activity {job}'s number of successors")
    lags: dict[int, int] = {}
    for successor in [tokens.whole(f"a successor of activity {job}", 0, last) for _ in range(count)]:
        lag = tokens.whole(f"the lag from activity {job} to {successor}", -(10**15), 10**15 if successor else 0)
        lags[successor] = max(lag, lags.get(successor, lag))
    return lags


def _mode(tokens: Tokens, job: int, resources: list[str]) -> Mode:
    tokens.whole("the activity's number", job, job)
    tokens.whole(f"activity {job}'s mode", 1, 1)
    duration = tokens.decimal(f"activity {job}'s duration") if job else tokens.whole("the first dummy's duration", 0, 0)
    uses = {name: units for name in resources if (units := tokens.whole(f"a demand of activity {job}"))}
    return Mode(duration=duration, uses=uses)
