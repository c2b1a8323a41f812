"""A project's grid of time, its dates, and a horizon that some optimal schedule keeps."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..jit import Array
from .arrays import NO_DEADLINE, Dates, indices, sum_of_largest
from .calendars import capacity_changes, has_days_off
from .grid import LARGEST

if TYPE_CHECKING:
    from .project import FlatProject

LATER_MAY_PAY = frozenset({"due_dates", "orders", "discount"})


def times_of(project: FlatProject) -> Iterator[float]:
    """All that the tick must divide. A deadline may lie between ticks, unless work gets pushed against it."""
    instance, nodes = project.instance, project.nodes
    activities = [*nodes.fixed, *nodes.flexible]
    yield from (mode.duration for mode in project.modes)
    yield from (lag for _, _, lag in nodes.arcs)
    yield from (lag or 0 for _, link, _ in nodes.other_links for lag in (link.lag, link.max_lag))
    yield from (instance.morning(activity.release) for activity in activities if activity.release)
    if project.rules & {"calendars", "interruptions", *LATER_MAY_PAY}:
        yield 1
        yield from (instance.evening(each.deadline) for each in (instance, *activities) if each.deadline)  # type: ignore[attr-defined]
    yield from (setup.time for resource in instance.resources for setup in resource.setups)
    yield from _other_moments(project)


def _other_moments(project: FlatProject) -> Iterator[float]:
    instance = project.instance
    yield instance.morning(instance.now or 0)
    yield from (material.lead_time for material in instance.materials)
    for resource in instance.resources:
        for period in resource.availability:
            yield from (instance.morning(period.from_), instance.evening(period.to or 0))
    for activity in project.nodes.fixed if project.rules else ():
        if activity.due is not None and (activity.late or activity.early):
            yield instance.evening(activity.due)
        if actual := activity.actual:
            yield from (instance.morning(actual.start), instance.evening(actual.finish))
            yield from (end for part in actual.parts for end in part)


def releases(project: FlatProject) -> list[int]:
    """By node."""
    instance, nodes, grid = project.instance, project.nodes, project.grid
    now = max(grid.ticks(instance.morning(instance.now or 0)), 0)
    release = [now] * len(nodes.fixed) + [0] * (nodes.count - len(nodes.fixed))
    lead = {material.id: grid.ticks(material.lead_time) for material in instance.materials if material.lead_time}
    for activity in (*nodes.fixed, *nodes.flexible):
        if activity.actual:
            release[nodes.index[activity.id]] = grid.ticks(instance.morning(activity.actual.start))
        elif activity.release or lead:
            node, waits = nodes.index[activity.id], (lead.get(name, 0) for name, n in activity.materials.items() if n)
            release[node] = max(release[node], grid.ticks(instance.morning(activity.release or 0)), *waits)
    return release


def natural_horizon(project: FlatProject, duration: list[int], lags: int, release: list[int]) -> int:
    """After the last date that the project names, everything is done one at a time, with every wait."""
    instance, grid = project.instance, project.grid
    if not project.rules:
        return sum_of_largest(duration, project.mode_first) + lags + max(release)
    last = max(*release, *_worth_waiting_for(project))
    setup = {r.id: max(grid.ticks(each.time) for each in r.setups) for r in instance.resources if r.setups}
    days = {r.id: set(r.days or ()) for r in instance.resources if has_days_off(instance, r)}
    calendar, day = instance.calendar, grid.ticks(1)
    week = day * len(calendar.days) if calendar and days else 0
    if calendar and days and calendar.holidays:
        last = max(last, day * calendar.evening(calendar.holidays[-1]))
    needs = []
    for mode, ticks, node in zip(project.modes, duration, project.node_of_mode.tolist(), strict=True):
        held, parts = mode.demands if setup or days else {}, int(project.most_parts[node])
        setups = [setup[name] for name in held if name in setup]
        if calendar and (limits := [days[name] for name in held if name in days]):
            # Idle time can only be cut out in whole weeks. Without set-ups, inner parts can move into it instead.
            open_days = max(1, len(set(calendar.days).intersection(*limits)))
            ticks = week * (-(-ticks // (open_days * day)) + (parts if setups else min(parts, 3)))
        needs.append(ticks + parts * (max(setups, default=0) + (day - 1) * (parts > 1)))
    return last + sum_of_largest(needs, project.mode_first) + lags + week


def last_date(project: FlatProject) -> int:
    """The tick at which the calendar's dates run out."""
    calendar = project.instance.calendar
    return project.grid.ticks(calendar.evening(datetime.date.max)) if calendar else NO_DEADLINE


def _worth_waiting_for(project: FlatProject) -> Iterator[int]:
    """A capacity that only falls is no reason to wait, nor is a due date without an early cost."""
    instance, grid, end = project.instance, project.grid, last_date(project)
    yield max((grid.ticks(material.lead_time) for material in instance.materials), default=0)
    for resource in instance.resources:
        moments, capacities = capacity_changes(instance, resource, grid)
        yield from (moment for moment in moments[1:][np.diff(capacities) > 0].tolist() if moment < end)
    for activity in project.nodes.fixed:
        if activity.early or activity.actual:
            yield grid.ticks(instance.evening(activity.actual.finish if activity.actual else activity.due or 0))


def flat_dates(project: FlatProject, release: list[int], duration: list[int], ends: Array, natural: int) -> Dates:
    """The project's deadline is put on the nodes in `ends`, which no plain link leaves."""
    instance, nodes = project.instance, project.nodes
    deadline = np.full(nodes.count, NO_DEADLINE, np.int64)
    for activity in (*nodes.fixed, *nodes.flexible):
        if activity.deadline is not None and not activity.actual:
            ticks = project.grid.ticks(instance.evening(activity.deadline))
            deadline[nodes.last_node(activity.id)] = min(ticks, NO_DEADLINE)
    deadline[ends] = np.minimum(deadline[ends], project.deadline)
    deadline[deadline >= (LARGEST if project.rules else natural)] = NO_DEADLINE
    dated = indices(np.flatnonzero(deadline < NO_DEADLINE))
    return Dates(np.array(release, np.int64), deadline, dated, len(duration) / max(sum(duration), len(duration)))
