"""A plan's critical chain, its floats, and the use of its resources. None of them needs a search."""

from collections import Counter, deque
from itertools import pairwise

from ..model.explanation import Cause, ChainStep, Explanation, Float, ResourceUse
from ..model.instance import Instance
from ..model.numbers import exact, plain
from ..model.result import Result
from ..problem.actuals import peak_of
from ..problem.project import FlatProject
from ..scheduling.partial_order import NOBODY, Arc, PartialOrder, laid_out
from ..scheduling.pieces import WorkClock
from ..scheduling.timetable import Timetable, holdings_of, timetable_of


def explain_plan(instance: Instance, result: Result) -> Explanation:
    """The result must be one that passes the checker."""
    project, plan = laid_out(instance, result)
    times = timetable_of(project, plan)
    network = PartialOrder(project, times)
    return Explanation(
        result=result,
        critical_chain=_chain(project, times, network),
        floats=_floats(project, times, network),
        resources=_uses(project, times),
    )


def _floats(project: FlatProject, times: Timetable, network: PartialOrder) -> list[Float]:
    latest, pieces, time, rows = network.latest_starts(), network.pieces, project.grid.time, []
    for node, own in network.of_node.items():
        if node < len(project.nodes.fixed):
            slip = latest[own[0]] - times.start[node]
            finish = pieces[own[-1]].finish_from(latest[own[-1]])
            rows.append(Float(project.nodes.fixed[node].id, time(slip), time(times.start[node] + slip), time(finish)))
    return rows


def _chain(project: FlatProject, times: Timetable, network: PartialOrder) -> list[ChainStep]:
    first, onward = _driving_arcs(network, times.makespan)
    steps: list[ChainStep] = []
    index, cause, resource = first, _first_cause(project, network, first), None
    while True:
        node = network.pieces[index].node
        if 0 <= node < len(project.nodes.fixed):
            name, before = project.nodes.fixed[node].id, steps[-1].activity if steps else None
            if name != before:
                start, finish = project.grid.time(times.start[node]), project.grid.time(times.finish[node])
                steps.append(ChainStep(name, start, finish, cause, before, resource))
        if (arc := onward[index]) is None:
            return steps
        index, resource = arc.target, None if arc.resource == NOBODY else project.instance.resources[arc.resource].id
        if steps:
            cause = "link" if resource is None else "setup" if arc.lag else "resource"


def _driving_arcs(network: PartialOrder, end: int) -> tuple[int, dict[int, Arc | None]]:
    """Back from the project's end along arcs with no slack: the earliest piece reached, and each one's arc onward.

    Links are followed first, so that a resource is only blamed where no link would have held the work up too.
    """
    pieces, onward = network.pieces, dict[int, Arc | None]()
    for last in (own[-1] for own in reversed(network.of_node.values()) if pieces[own[-1]].finish == end):
        waiting = deque[tuple[int, Arc | None]]([(last, None)])
        while waiting:
            index, came_by = waiting.popleft()
            if index in onward:
                continue
            onward[index], piece = came_by, pieces[index]
            for arc in network.into[index] if piece.step and piece.start else ():
                if network.allows(arc, pieces[arc.source].start) >= piece.start:
                    (waiting.appendleft if arc.resource == NOBODY else waiting.append)((arc.source, arc))
    return min(onward, key=lambda index: pieces[index].start), onward


def _first_cause(project: FlatProject, network: PartialOrder, index: int) -> Cause:
    piece, release, instance = network.pieces[index], network.release[index], project.instance
    if not piece.step:
        return "availability" if piece.node == NOBODY else "begun"
    if piece.earliest(release) < piece.start:
        return "choice"
    if release < piece.start:
        return "availability"
    if release > project.mode_release[project.mode_first[piece.node] : project.mode_first[piece.node + 1]].max():
        return "setup"
    return (
        "start"
        if not release
        else "now"
        if release == project.grid.ticks(instance.morning(instance.now or 0))
        else "release"
    )


def _uses(project: FlatProject, times: Timetable) -> list[ResourceUse]:
    work_cost: Counter[str | None] = Counter()
    for node in times.order:
        work_cost[project.modes[times.mode[node]].resource] += project.work_cost[times.mode[node]]  # type: ignore[assignment]
    rows = []
    for number, holdings in enumerate(holdings_of(project, times)):
        resource = project.instance.resources[number]
        busy = sum(units * _worked(times, node, start, finish) for start, finish, node, units in holdings)
        peak = peak_of([(start, finish, units) for start, finish, _, units in holdings])
        cost = work_cost[resource.id] + exact(resource.investment) * peak
        if table := project.setups.get(number):
            for before, node in pairwise([NOBODY, *(node for _, _, node, _ in holdings)]):
                if before != node:
                    cost += exact(
                        float(table.cost[-1 if before == NOBODY else table.family[before], table.family[node]])
                    )
        available = project.grid.time(_available(project, number, times.makespan))
        rows.append(ResourceUse(resource.id, project.grid.time(busy), available, peak, plain(cost)))
    return rows


def _worked(times: Timetable, node: int, start: int, finish: int) -> int:
    parts = times.parts.get(node, [(start, finish)])
    return sum(max(min(closes, finish) - max(opens, start), 0) for opens, closes in parts)


def _available(project: FlatProject, resource: int, end: int) -> int:
    if not project.rules:
        return project.instance.resources[resource].capacity * end
    steps, clock = project.steps[resource], WorkClock(project.closed[resource])
    moments = [clock.worked(min(moment, end)) for moment in (*steps.time.tolist(), end)]
    return sum(units * (b - a) for units, (a, b) in zip(steps.capacity.tolist(), pairwise(moments), strict=True))
