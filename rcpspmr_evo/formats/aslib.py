"""ASLIB: a Patterson file `…a.RCP` with the alternative subgraphs in `…b.RCP`. The cost is the makespan.

Each subgraph of the main network becomes a flexible activity. A link can lead from a branch into a subgraph
nested elsewhere, which routes within routes cannot express. So each combination of an outer branch and
its nested ones becomes one route, such as "4+7", with its own copy of every activity that it reaches.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..limits import MAX_ACTIVITIES
from ..model.instance import Activity, Instance, Route
from .patterson import Job, parse_jobs
from .tokens import Tokens, numbered_lines

_ALWAYS = 1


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
    try:
        activities = _activities(_read_subgraphs(subgraph_text, jobs))
    except InputError as error:
        raise InputError(f"its second file {subgraph_name}: {error}") from None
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


def _activities(network: _Network) -> list[Activity]:
    main = [job for job, branches in enumerate(network.branches) if _ALWAYS in branches]
    after: dict[int, list[str]] = {job: [] for job in main}
    flexible = {}
    copies = 0
    for job in main:
        followers, name = set(network.jobs[job].successors), str(job + 1)
        if job in network.subgraph_of:
            name, routes, exits = f"S{network.subgraph_of[job]}", [], set()
            for branches, members in _selections(network, job):
                if (copies := copies + len(members)) > MAX_ACTIVITIES:
                    raise InputError(f"its routes hold more than the limit of {MAX_ACTIVITIES:,} activities")
                routes.append(_route(network, "+".join(map(str, branches)), members))
                exits |= _exits(network, members)
            if len(exits) != 1:
                raise InputError(f"subgraph {name[1:]}: its branches do not all end in the same activity")
            followers = set(exits.pop())
            flexible[job] = Activity(name, routes=routes, after=[str(job + 1)])
        for follower in sorted(followers):
            if follower not in after:
                raise InputError(f"activity {follower + 1} follows {job + 1}, so it must be in branch 1 too")
            after[follower].append(name)
    activities = []
    for job in main:
        activities.append(Activity(str(job + 1), network.jobs[job].modes, after=after[job]))
        activities += [flexible[job]] if job in flexible else []
    return activities


def _selections(network: _Network, principal: int) -> Iterator[tuple[list[int], set[int]]]:
    """Every way through a subgraph: the branches taken, and the activities reached."""
    pending: list[tuple[list[int], set[int], list[int]]] = [([], set(), [principal])]
    while pending:
        branches, reached, undecided = pending.pop()
        if not undecided:
            yield branches, reached
            continue
        for head in reversed(network.jobs[undecided[0]].successors):
            members, still_undecided, frontier = set(reached), undecided[1:], [head]
            for job in frontier:
                if job not in members and _ALWAYS not in network.branches[job]:
                    members.add(job)
                    if job in network.subgraph_of:
                        still_undecided.append(job)
                    else:
                        frontier += network.jobs[job].successors
            pending.append(([*branches, *network.branches[head]], members, still_undecided))


def _route(network: _Network, name: str, members: set[int]) -> Route:
    after: dict[int, list[str]] = {job: [] for job in sorted(members)}
    for job in after:
        for successor in members.intersection(network.jobs[job].successors):
            after[successor].append(f"{job + 1}@{name}")
    return Route(name, [Activity(f"{job + 1}@{name}", network.jobs[job].modes, after=after[job]) for job in after])


def _exits(network: _Network, members: set[int]) -> set[frozenset[int]]:
    """The main activities that follow each last activity of a route."""
    found = set()
    for job in members:
        successors = network.jobs[job].successors
        outside = frozenset(s for s in successors if _ALWAYS in network.branches[s])
        if outside or members.isdisjoint(successors):
            found.add(outside)
    return found
