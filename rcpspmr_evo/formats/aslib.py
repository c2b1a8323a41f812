"""ASLIB: a Patterson file `…a.RCP` with its alternative subgraphs in `…b.RCP`, or joined. The cost is the makespan.

A link leads from one branch into the tail of another. Where it can, each combination of an outer branch and its
nested ones becomes one route, such as "4+7", with its own copy of every activity that it reaches; subgraphs that are
linked to each other are merged for that. Such a project needs no rule beyond the paper's. Where the copies would be
too many, `and_or_graph` gives one with links across routes and requirements. Both are exact.
"""

import re
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, naming
from ..input_limits import MAX_ACTIVITIES
from ..model.instance import Activity, Instance, Route
from . import and_or_graph, patterson
from .patterson import Job
from .tokens import Tokens, numbered_lines

_ALWAYS = 1
_MOST_MERGED = 4000  # activities in all routes of merged subgraphs
_SECOND_FILE = "an ASLIB instance is read from its …a.RCP file, with its …b.RCP file beside it"

_Selection = tuple[list[int], set[int]]  # the branches taken, and the activities reached


class _Network(NamedTuple):
    jobs: list[Job]
    branches: list[set[int]]
    subgraph_of: dict[int, int]  # by principal activity


def second_file(path: Path) -> Path | None:
    """The subgraph file that belongs to `path`, if it has one."""
    if re.fullmatch(r"aslib.*\db", path.stem, re.IGNORECASE):
        raise InputError(_SECOND_FILE)
    if path.stem[-1:] in ("a", "A"):
        for letter in "bB":
            for suffix in (path.suffix, ".RCP", ".rcp"):
                if (candidate := path.with_name(path.stem[:-1] + letter + suffix)).is_file():
                    return candidate
    return None


def parse(text: str, subgraph_text: str, name: str, subgraph_name: str) -> Instance:
    resources, jobs = patterson.parse_jobs(text)
    with naming(f"its second file {subgraph_name}"):
        activities = _activities(_read_subgraphs(Tokens(numbered_lines(subgraph_text)), jobs))
    return Instance(name=name, overhead=1, resources=resources, activities=activities)


def parse_joined_or_patterson(text: str, name: str) -> Instance:
    tokens = Tokens(numbered_lines(text))
    resources, jobs = patterson.read_jobs(tokens)
    if len(rest := tokens.rest()) > len(jobs):
        activities = _activities(_read_subgraphs(Tokens(rest), jobs))
    elif re.fullmatch(r"aslib.*\da", name, re.IGNORECASE):
        raise InputError(_SECOND_FILE)
    else:
        Tokens(rest).end(f"the last of the {len(jobs)} activities")
        activities = patterson.activities_of(jobs)
    return Instance(name=name, overhead=1, resources=resources, activities=activities)


def _read_subgraphs(tokens: Tokens, jobs: list[Job]) -> _Network:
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
    if copied := _with_copied_tails(network):
        return copied
    nodes = []
    for index, job in enumerate(network.jobs):
        node = and_or_graph.Node(str(index + 1), job.modes, job.successors)
        if index in network.subgraph_of:
            heads = {str(min(network.branches[head])): head for head in job.successors}
            node = node._replace(successors=(), choices=[and_or_graph.Choice(f"S{network.subgraph_of[index]}", heads)])
        nodes.append(node)
    return and_or_graph.activities_of(nodes, [job for job, own in enumerate(network.branches) if _ALWAYS in own])


def _with_copied_tails(network: _Network) -> list[Activity] | None:
    """None if the branches of some subgraph, merged as far as they may be, do not all end in one activity."""
    after: dict[int, list[str]] = {job: [] for job, branches in enumerate(network.branches) if _ALWAYS in branches}
    activities = []
    absorbed: set[int] = set()
    for job in after:
        if job in absorbed:
            continue
        activities.append(Activity(str(job + 1), network.jobs[job].modes, after=after[job]))
        followers = network.jobs[job].successors
        if job in network.subgraph_of:
            selections, exits = _routes_from(network, job)
            if len(exits) != 1:
                return None
            routes = [_route(network, "+".join(map(str, branches)), members) for branches, members in selections]
            activities.append(Activity(f"S{network.subgraph_of[job]}", routes=routes, after=[str(job + 1)]))
            absorbed.update(*(members for _, members in selections))
            followers = list(exits)
        for follower in followers:
            if follower not in after or follower <= job or follower in absorbed:
                return None
            after[follower].append(activities[-1].id)
    return activities


def _routes_from(network: _Network, principal: int) -> tuple[list[_Selection], set[int]]:
    """The routes, and the activities of the main network into which they lead."""
    merged = _selections(network, principal, 0, MAX_ACTIVITIES) or []
    exits = _exits(network, merged)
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
