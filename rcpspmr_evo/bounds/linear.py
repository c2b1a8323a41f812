"""Any project seen as the paper's: a cost for each mode and for each tick, and loads that bound the makespan.

Every schedule within the horizon costs at least that, so a bound on this view holds under all the rules.
Set-ups count only where no order avoids them, and deliveries only once for each material.
"""

import math
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject
from .minima import Minima, least_total


class LinearCost(NamedTuple):
    """In money units."""

    mode: Array
    overhead: float
    constant: float


class LoadLines(NamedTuple):
    """By resource: the makespan is at least `idle` plus its work divided by `rate`."""

    rate: Array
    idle: Array


def linear_cost(project: FlatProject, minima: Minima, makespan: float) -> LinearCost:
    """No schedule is shorter than `makespan`."""
    problem = project.problem
    if not project.rules:
        return LinearCost(problem.modes.cost.astype(float), float(problem.overhead), 0.0)
    cash, node = project.cash, project.node_of_mode
    soonest = np.maximum(minima.finish[node], minima.start[node] + problem.modes.duration)
    latest = np.maximum(minima.latest[node], soonest).clip(max=project.horizon)
    soonest = soonest.clip(max=latest)
    missed = cash.late[node] * np.maximum(soonest - cash.due[node], 0)
    missed += cash.early[node] * np.maximum(cash.due[node] - latest, 0)
    further = missed - cash.payment[node] + _least_setups(project)
    constant = _least_investment(project, minima) + _least_deliveries(project, minima)
    if not cash.decay:
        return LinearCost(problem.modes.cost + further, float(problem.overhead), constant)
    at_finish = cash.work + further
    at_finish *= np.exp(-cash.decay * np.where(at_finish < 0, soonest, latest))
    used = np.where(node < len(project.nodes.fixed), latest - problem.modes.duration, project.horizon)
    materials = np.array([float(cost / project.money) for cost in project.material_cost])
    # The discounted overhead is concave in the makespan, and so lies above its chord.
    ends = min(makespan, project.horizon), project.horizon
    low, high = (-problem.overhead * math.expm1(-cash.decay * end) / cash.interest for end in ends)
    slope = (high - low) / max(ends[1] - ends[0], 1e-9)
    supplies = materials * np.exp(-cash.decay * np.maximum(used, minima.start[node].clip(max=0)))
    return LinearCost(at_finish + supplies, slope, constant + low - slope * ends[0])


def load_lines(project: FlatProject, minima: Minima) -> LoadLines:
    """A resource is idle near both ends of the project, where few of its users can run, and while it is closed."""
    demands = project.demands
    users = project.node_of_mode[owner_of_entry(demands.first)]
    head, tail = np.full((2, len(demands.capacity)), max(minima.makespan, 0))
    np.minimum.at(head, demands.resource, minima.start[users])
    np.minimum.at(tail, demands.resource, minima.tail[users])
    rate, idle = np.maximum(demands.capacity, 1).astype(float), np.minimum(head + tail, minima.makespan).astype(float)
    durations = project.problem.modes.duration[owner_of_entry(demands.first)]
    by_resource = np.argsort(demands.resource, kind="stable")
    for entries in (
        np.split(by_resource, np.flatnonzero(np.diff(demands.resource[by_resource])) + 1) if len(users) else ()
    ):
        resource, (nodes, first) = demands.resource[entries[0]], np.unique(users[entries], return_index=True)
        units, ticks = (np.maximum.reduceat(each[entries], first) for each in (demands.units, durations))
        ends = (
            _unused(wait[nodes], ticks, units / rate[resource], minima.makespan // 2)
            for wait in (minima.start, minima.tail)
        )
        idle[resource] = max(idle[resource], sum(ends))
    for resource in np.unique(demands.resource) if project.rules & {"calendars", "actuals"} else ():
        steps, closed = project.steps[resource], project.closed[resource]
        if not len(closed) and len(steps.time) == 1:
            continue
        soonest, latest = minima.makespan - tail[resource], max(project.horizon, minima.makespan)
        middle = (soonest + latest) // 2
        times = np.concatenate(
            [closed[closed[:, 0] < latest].ravel(), steps.time, [soonest, middle, latest, head[resource]]]
        )
        times = np.sort(times, kind="stable").clip(0, latest)
        step = np.searchsorted(steps.time, times, "right") - 1
        is_open = np.searchsorted(closed.ravel(), times, "right") % 2 == 0
        free = np.maximum(steps.capacity - steps.begun, 0)[step] * is_open * (times >= head[resource])
        work = np.append(0, np.cumsum(free[:-1] * np.diff(times).astype(float)))
        if (gained := work[-1] - work[np.searchsorted(times, middle)]) > 0:
            rate[resource] = gained / (latest - middle)
        idle[resource] = tail[resource] + (times - work / rate[resource])[times >= soonest].min()
    return LoadLines(rate, idle)


def _unused(wait: Array, ticks: Array, share: Array, limit: int) -> float:
    """The most time that a resource loses by some moment up to `limit`, even if all users start after their wait."""
    times, changes = (
        np.concatenate([[0], wait, wait + ticks]).clip(0, max(limit, 0)),
        np.concatenate([[0], share, -share]),
    )
    order = np.argsort(times, kind="stable")
    return float(np.cumsum((1 - np.cumsum(changes[order])[:-1]) * np.diff(times[order])).max(initial=0))


def least_work(project: FlatProject, minima: Minima, resource: int) -> float:
    demands = project.demands
    entries = demands.resource == resource
    units = np.bincount(owner_of_entry(demands.first)[entries], demands.units[entries], len(project.modes))
    return least_total(project, units * project.problem.modes.duration, minima.routes)


def _least_setups(project: FlatProject) -> Array:
    """By mode."""
    least, users = np.zeros(len(project.modes)), owner_of_entry(project.demands.first)
    for resource, table in project.setups.items():
        modes = users[project.demands.resource == resource]
        begun = [node for node, work in project.begun.items() if resource in work.demands]
        nodes = np.unique([*project.node_of_mode[modes], *begun]).astype(np.int64)
        count = np.append(np.bincount(table.family[nodes], minlength=table.cost.shape[1]), 1)
        others = count[:, None] - np.eye(*table.cost.shape) > 0
        cheapest = np.where(others, table.cost, np.inf).min(axis=0) / float(project.money)
        least[modes] += cheapest[table.family[project.node_of_mode[modes]]]
    return least


def _least_investment(project: FlatProject, minima: Minima) -> float:
    demands, total = project.demands, 0.0
    for resource in np.flatnonzero(project.cash.investment).tolist():
        entries = demands.resource == resource
        units = np.bincount(owner_of_entry(demands.first)[entries], demands.units[entries], len(project.modes))
        needed = np.minimum.reduceat(units, project.mode_first[:-1])[minima.sure].max()
        mean = math.ceil(least_work(project, minima, resource) / max(project.horizon, 1) - 1e-9)
        total += project.cash.investment[resource] * max(needed, mean, project.least_peak[resource])
    return total


def _least_deliveries(project: FlatProject, minima: Minima) -> float:
    orders, total = project.orders, 0.0
    for material in np.flatnonzero(orders.order_cost):
        uses = np.bincount(owner_of_entry(orders.first)[orders.material == material], minlength=len(project.modes))
        total += orders.order_cost[material] * (least_total(project, uses, minima.routes) > 0)
    return total * math.exp(-project.cash.decay * project.horizon)
