"""All the times that follow from a plan's starts: finishes, pauses, and the milestones."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..problem.actuals import peak_of
from ..problem.links import with_plain
from ..problem.plan import Plan
from ..problem.project import FlatProject

Stretches = list[tuple[int, int]]


class Timetable(NamedTuple):
    """Lists by node, in ticks."""

    order: list[int]  # the nodes that take place, by start
    mode: list[int]
    start: list[int]
    finish: list[int]
    parts: dict[int, Stretches]  # of those that are not worked on in one stretch

    @property
    def makespan(self) -> int:
        return max(self.finish[node] for node in self.order)


def timetable_of(project: FlatProject, plan: Plan) -> Timetable:
    start = plan.start.tolist()
    finish = (plan.start + project.problem.modes.duration[plan.mode]).tolist()
    parts = _parts_of(project, plan) if project.rules else {}
    for node, stretches in parts.items():
        start[node], finish[node] = stretches[0][0], stretches[-1][1]
    if project.nodes.flexible:
        _settle_milestones(project, plan, start, finish)
    order = sorted(plan.order.tolist(), key=start.__getitem__)
    return Timetable(order, plan.mode.tolist(), start, finish, {n: each for n, each in parts.items() if len(each) > 1})


def holdings_of(project: FlatProject, times: Timetable) -> list[list[tuple[int, int, int, int]]]:
    """By resource: the start, finish, node and units of each holding, in order. A pause for a break lets nothing go."""
    first, resources, units, capacities = (array.tolist() for array in project.demands)
    held: list[list[tuple[int, int, int, int]]] = [[] for _ in capacities]
    for node in times.order:
        entries = slice(first[times.mode[node]], first[times.mode[node] + 1])
        demands = dict(zip(resources[entries], units[entries], strict=True))
        stretches = [(times.start[node], times.finish[node])]
        if node in project.begun:
            _, stretches, demands = project.begun[node]
        elif project.most_parts[node] > 1:
            stretches = times.parts.get(node, stretches)
        for resource, need in demands.items():
            held[resource] += ((start, finish, node, need) for start, finish in stretches)
    return [sorted(holdings) for holdings in held]


def peaks_of(project: FlatProject, holdings: list[list[tuple[int, int, int, int]]]) -> dict[int, int]:
    """By resource that has an investment."""
    peaks = {}
    for resource in project.decisions.limited.tolist():
        time, _, begun = (column.tolist() for column in project.steps[resource])
        loads = [(start, end, units) for start, end, node, units in holdings[resource] if node not in project.begun]
        peaks[resource] = max(
            peak_of([*loads, *zip(time, time[1:], begun, strict=False)]), project.least_peak[resource]
        )
    return peaks


def _parts_of(project: FlatProject, plan: Plan) -> dict[int, Stretches]:
    parts = {node: _joined(stretches) for node, stretches in plan.parts.items() if stretches}
    parts.update((node, begun.parts) for node, begun in project.begun.items())
    if "calendars" in project.rules:
        of_mode, closed = project.mode_calendars
        for node in plan.order[of_mode[plan.mode[plan.order]] > 0].tolist():
            if project.nodes.fixed[node].interrupt == "breaks":
                mode = plan.mode[node]
                duration = int(project.problem.modes.duration[mode])
                parts[node] = _around_breaks(int(plan.start[node]), duration, closed[of_mode[mode]])
    return parts


def _joined(stretches: Iterable[tuple[int, int]]) -> Stretches:
    joined: Stretches = []
    for start, finish in sorted(stretches):
        if joined and joined[-1][1] == start:
            start = joined.pop()[0]
        joined.append((int(start), int(finish)))
    return joined


def _around_breaks(start: int, work: int, closed: Array) -> Stretches:
    parts = []
    for period in range(np.searchsorted(closed[:, 0], start, "right"), len(closed)):
        opens, closes = closed[period].tolist()
        if start + work <= opens:
            break
        parts.append((start, opens))
        start, work = closes, work - (opens - start)
    return [*parts, (start, start + work)]


def _settle_milestones(project: FlatProject, plan: Plan, start: list[int], finish: list[int]) -> None:
    """Each as early as it can be, which is where the checker takes it to be."""
    problem = project.problem
    fixed, takes_place = problem.routes.fixed_count, plan.chosen[problem.routes.of_node] > 0
    links = with_plain(project.links, problem.successors)
    binding = np.flatnonzero((links.target >= fixed) & takes_place[links.source] & takes_place[links.target])
    binding = binding[np.argsort(np.argsort(project.order)[links.target[binding]], kind="stable")]
    rows = list(zip(*(column[binding].tolist() for column in links), strict=True))
    start[fixed:] = finish[fixed:] = problem.dates.release[fixed:].tolist()
    for _ in range(project.nodes.count - fixed if "links" in project.rules else 1):
        moved = False
        for source, target, from_finish, _, lag in rows:
            if (ready := (finish if from_finish else start)[source] + lag) > start[target]:
                start[target] = finish[target] = ready
                moved = True
        if not moved:
            break
