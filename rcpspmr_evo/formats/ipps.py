"""Kim's process plans (.ipps): jobs whose operations have alternative routes. The cost is the makespan."""

import re
from dataclasses import replace

from ..errors import InputError, quoted
from ..model.instance import Activity, Instance, Mode, Resource
from .and_or_graph import Choice, Node, activities_of
from .tokens import Line, line_tokens, numbered_lines

_DUMMIES = ("start", "end", "supernode")
_Arcs = tuple[list[int], list[list[int]]]  # the nodes listed bare, and those in each pair of brackets


def parse(text: str, name: str) -> Instance:
    heading, *lines = numbered_lines(text) or [(1, "")]
    sizes = line_tokens(heading)
    jobs, machines, count = (sizes.count(f"the number of {what}", 1) for what in ("jobs", "machines", "nodes"))
    sizes.end("the numbers of jobs, machines and nodes")
    sections = _sections(lines)
    out: dict[int, _Arcs] = {node: ([], []) for node in range(count)}
    for line in sections["out"]:
        node, (bare, groups) = _arcs(line, count)
        out[node] = out[node][0] + bare, out[node][1] + groups
    successors = {node: {*bare, *(end for group in groups for end in group)} for node, (bare, groups) in out.items()}
    for line in sections["in"]:
        node, (bare, groups) = _arcs(line, count)
        for before in {*bare, *(end for group in groups for end in group)}:
            if node not in successors[before]:
                raise InputError(f"line {line[0]}: node {before} joins {node}, but 'out' has no such arc")
    info = _info(sections["info"], count)
    starts = [node for node in range(count) if info[node][1].split()[1:] == ["start"]]
    if len(starts) != jobs:
        raise InputError(f"line {heading[0]}: {jobs} jobs are stated, but {len(starts)} nodes are a start")
    job_of = _jobs(starts, successors)
    nodes = [_node(node, info[node], out[node], f"J{job_of.get(node)}", machines) for node in range(count)]
    resources = [*(f"M{machine + 1}" for machine in range(machines)), *(f"J{job + 1}" for job in range(jobs))]
    ends = {str(node) for node in range(count) if not nodes[node].modes[0].demands and not successors[node]}
    activities = _without(activities_of(nodes, starts), {*map(str, starts), *ends})
    return Instance(name=name, overhead=1, resources=[Resource(one) for one in resources], activities=activities)


def _sections(lines: list[Line]) -> dict[str, list[Line]]:
    found: dict[str, list[Line]] = {}
    rows = None
    for number, line in lines:
        if line.lower() in ("out", "in", "info"):
            rows = found.setdefault(line.lower(), [])
        elif rows is None:
            raise InputError(f"line {number}: expected the heading 'out', not {quoted(line)}")
        else:
            rows.append((number, line.lower()))
    for heading in ("out", "info"):
        if heading not in found:
            raise InputError(f"the file is cut off: the section '{heading}' is missing")
    return {"in": [], **found}


def _arcs(line: Line, count: int) -> tuple[int, _Arcs]:
    def nodes(text: str) -> list[int]:
        tokens = line_tokens((line[0], text))
        return [tokens.whole("a node", 0, count - 1) for _ in text.split() or [""]]

    node, *bare = nodes(re.sub(r"\([^()]*\)", " ", line[1]))
    return node, (bare, [nodes(group.replace(",", " ")) for group in re.findall(r"\(([^()]*)\)", line[1])])


def _info(lines: list[Line], count: int) -> dict[int, Line]:
    found: dict[int, Line] = {}
    for line in lines:
        node = line_tokens(line).whole("a node", 0, count - 1)
        if found.setdefault(node, line) != line:
            raise InputError(f"line {line[0]}: node {node} is described twice")
    if len(found) < count:
        raise InputError(f"the file is cut off: 'info' lacks node {min(set(range(count)) - set(found))}")
    return found


def _jobs(starts: list[int], successors: dict[int, set[int]]) -> dict[int, int]:
    job_of: dict[int, int] = {}
    for job, start in enumerate(starts, 1):
        reached = [start]
        for node in reached:
            if node not in job_of:
                job_of[node] = job
                reached += successors[node]
            elif job_of[node] != job:
                raise InputError(f"node {node} belongs to jobs {job_of[node]} and {job}")
    return job_of


def _node(node: int, line: Line, arcs: _Arcs, job: str, machines: int) -> Node:
    """Every operation holds its job as a resource, so that those on parallel branches do not overlap."""
    tokens, modes = line_tokens(line), list[Mode]()
    tokens.word("the node")
    if any(word in _DUMMIES for word in line[1].split()[1:2]):
        tokens.word("the kind of node")
    else:
        for _ in range(tokens.count(f"node {node}'s number of machines", 1)):
            machine = f"M{tokens.whole(f'a machine of node {node}', 1, machines)}"
            level = str(1 + sum(mode.resource == machine for mode in modes))
            modes.append(Mode(machine, level=level, duration=tokens.decimal("a duration"), uses={job: 1}))
    tokens.end(f"the description of node {node}")
    choices = [Choice(" or ".join(map(str, group)) + f" after {node}", {str(h): h for h in group}) for group in arcs[1]]
    return Node(str(node), modes or [Mode(duration=0)], arcs[0], choices)


def _without(network: list[Activity], dummies: set[str]) -> list[Activity]:
    """A job's first and last nodes hold nothing up."""
    return [
        replace(
            activity,
            after=[link for link in activity.after if link.id not in dummies],
            routes=[replace(r, activities=_without(list(r.activities), dummies)) for r in activity.routes],
        )
        for activity in network
        if activity.id not in dummies
    ]
