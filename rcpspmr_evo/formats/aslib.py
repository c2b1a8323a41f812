"""ASLIB: a Patterson file `…a.RCP` with the alternative subgraphs in `…b.RCP`. The cost is the makespan.

Each subgraph of the main network becomes a flexible activity. A link leads from one branch into the tail of
another, which routes within routes cannot express. So each combination of an outer branch and its nested
ones becomes one route, such as "4+7", with its own copy of every activity that it reaches.

A link may also lead into a later subgraph. Those subgraphs are then merged into one flexible activity, which
is exact. Where that would be too large, the copied tail must end with the last subgraph that fits in. Every
schedule is then still valid for the file, but the best one may be lost. The instance's name says so, because
results outlive a warning.
"""

import warnings
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, naming
from ..input_limits import MAX_ACTIVITIES
from ..model.instance import Activity, Instance, Route
from .patterson import Job, parse_jobs
from .tokens import Tokens, numbered_lines

_ALWAYS = 1
_MOST_MERGED = 4000  # activities in all routes of merged subgraphs
_STRICTER = (
    "has too many linked subgraphs to merge, so some tails must end earlier than it requires: "
    "schedules are valid for it, but optimality and the bound refer to the stricter project"
)

_Selection = tuple[list[int], set[int]]  # the branches taken, and the activities reached


class _Network(NamedTuple):
    jobs: list[Job]
    branches: list[set[int]]
    subgraph_of: dict[int, int]  # by principal activity


def second_file(path: Path) -> Path | None:
    """The subgraph file that belongs to `path`, if it has one."""
    if path.stem[-1:] in ("a", "A"):
        for letter in "bB":
            for suffix in (path.suffix, ".RCP", ".rcp"):
                if (candidate := path.with_name(path.stem[:-1] + letter + suffix)).is_file():
                    return candidate
    return None


def parse(text: str, subgraph_text: str, name: str, subgraph_name: str) -> Instance:
    resources, jobs = parse_jobs(text)
    with naming(f"its second file {subgraph_name}"):
        activities, stricter = _activities(_read_subgraphs(subgraph_text, jobs))
    if stricter:
        warnings.warn(f"{name} {_STRICTER}", stacklevel=2)
        name += " (stricter)"
    return Instance(name=name, overhead=1, resources=resources, activities=activities)


def _read_subgraphs(text: str, jobs: list[Job]) -> _Network:
    tokens = Tokens(numbered_lines(text))
    for _ in range(3):
        tokens.decimal("a figure of the heading")

    def branch_list(owner: str) -> set[int]:
        count = tokens.count(f"{owner}'s number of branches", 1)
        return {tokens.whole(f"a branch of {owner}", 1) for _ in range(count)}

    count = tokens.count("the number of subgraphs")
    subgraphs = {frozenset(branch_list(f"subgraph {number}")): number for number in range(1, count + 1)}
    branches = [branch_list(f"activity {number}") for number in range(1, len(jobs) + 1)]
    tokens.end(f"the last of the {len(jobs)} activities")
    subgraph_of = {}
    for index, job in enumerate(jobs):
        heads = [branches[successor] for successor in job.successors]
        covered = frozenset().union(*heads)
        if covered in subgraphs and len(covered) == len(heads) == sum(map(len, heads)):
            subgraph_of[index] = subgraphs[covered]
    for number in set(subgraphs.values()) - set(subgraph_of.values()):
        raise InputError(f"subgraph {number}: no activity leads into all of its branches")
    return _Network(jobs, branches, subgraph_of)


def _activities(network: _Network) -> tuple[list[Activity], bool]:
    """And whether some tail must end earlier than the file requires."""
    after: dict[int, list[str]] = {job: [] for job, branches in enumerate(network.branches) if _ALWAYS in branches}
    activities, stricter = [], False
    absorbed: set[int] = set()
    for job in after:
        if job in absorbed:
            continue
        activities.append(Activity(str(job + 1), network.jobs[job].modes, after=after[job]))
        followers = network.jobs[job].successors
        if job in network.subgraph_of:
            selections, exits = _routes_from(network, job)
            routes = [_route(network, "+".join(map(str, branches)), members) for branches, members in selections]
            activities.append(Activity(f"S{network.subgraph_of[job]}", routes=routes, after=[str(job + 1)]))
            absorbed.update(*(members for _, members in selections))
            followers = [min(exits)]
            stricter |= len(exits) > 1
        for follower in followers:
            if follower not in after or follower <= job or follower in absorbed:
                raise InputError(f"activity {follower + 1} follows {job + 1}, so it must come later in branch 1")
            after[follower].append(activities[-1].id)
    return activities, stricter


def _routes_from(network: _Network, principal: int) -> tuple[list[_Selection], set[int]]:
    """The routes, and the activities of the main network into which they lead."""
    own = _selections(network, principal, 0, MAX_ACTIVITIES)
    if own is None:
        raise InputError(f"the routes hold more than the limit of {MAX_ACTIVITIES:,} activities")
    if not (exits := _exits(network, own)):
        raise InputError(f"subgraph {network.subgraph_of[principal]}: its branches lead to no activity of branch 1")
    merged = own
    while len(exits) > 1 and (wider := _selections(network, principal, sorted(exits)[1], _MOST_MERGED)):
        merged, exits = wider, _exits(network, wider)
    return merged, exits


def _selections(network: _Network, principal: int, join: int, most: int) -> list[_Selection] | None:
    """Every way from the principal to the main network's activities from `join` on; None beyond `most`."""
    found = []
    pending: list[tuple[list[int], set[int], list[int]]] = [([], set(), [principal])]
    while pending:
        branches, reached, undecided = pending.pop()
        if not undecided:
            found.append((branches, reached))
            if (most := most - len(reached)) < 0:
                return None
            continue
        for head in reversed(network.jobs[undecided[0]].successors):
            members, still_undecided, frontier = set(reached), undecided[1:], [head]
            for job in frontier:
                if job not in members and (job < join or _ALWAYS not in network.branches[job]):
                    members.add(job)
                    if job in network.subgraph_of:
                        still_undecided.append(job)
                    else:
                        frontier += network.jobs[job].successors
            pending.append(([*branches, *network.branches[head]], members, still_undecided))
    return found


def _route(network: _Network, name: str, members: set[int]) -> Route:
    after: dict[int, list[str]] = {job: [] for job in sorted(members)}
    for job in after:
        for successor in members.intersection(network.jobs[job].successors):
            after[successor].append(f"{job + 1}@{name}")
    return Route(name, [Activity(f"{job + 1}@{name}", network.jobs[job].modes, after=after[job]) for job in after])


def _exits(network: _Network, selections: list[_Selection]) -> set[int]:
    following = (
        after for _, members in selections for job in members for after in set(network.jobs[job].successors) - members
    )
    return {job for job in following if _ALWAYS in network.branches[job]}
