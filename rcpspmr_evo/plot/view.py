"""A result as every picture needs it, in the user's own units: tasks, holdings, capacities and set-ups."""

import heapq
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..errors import InputError, quoted
from ..model.instance import Activity, Instance, Mode, Resource
from ..model.result import Result, ScheduledActivity
from ..problem.calendars import capacity_changes, closed_periods
from ..problem.grid import TimeGrid

Stretch = tuple[float, float]


@dataclass(frozen=True)
class Task:
    activity: Activity
    row: ScheduledActivity
    mode: Mode

    @property
    def parts(self) -> list[Stretch]:
        return list(self.row.parts or [(self.row.start, self.row.finish)])

    @property
    def holdings(self) -> list[Stretch]:
        """Only work that may split lets its resources go in a pause."""
        return self.parts if self.activity.interrupt == "any" else [(self.row.start, self.row.finish)]

    @property
    def is_milestone(self) -> bool:
        return self.row.start == self.row.finish

    @property
    def work_cost(self) -> float:
        return self.mode.rate * sum(finish - start for start, finish in self.parts) + self.mode.cost


@dataclass(frozen=True)
class Changeover:
    """A set-up, shown just before the work that needs it."""

    resource: str
    task: Task
    start: float
    finish: float
    cost: float


class PlanView:
    def __init__(self, instance: Instance, result: Result) -> None:
        if not result.feasible:
            raise InputError(f"there is no schedule to draw: the result is {result.status}")
        self.instance, self.result, self.end = instance, result, result.makespan or 1
        self.activities = {activity.id: activity for activity in instance.walk(result.routes)}
        self.tasks = []
        for row in result.schedule:
            activity = self.activities.get(row.activity)
            if activity is None or (mode := activity.mode(row.resource, row.level)) is None:
                raise InputError(f"the result's activity {quoted(row.activity)} does not fit {instance.name}")
            self.tasks.append(Task(activity, row, mode))
        self.holders: dict[str, list[Task]] = defaultdict(list)
        for task in self.tasks:
            for name in task.mode.demands:
                self.holders[name].append(task)
        # A planning tool's task calendar is read as a resource, which nobody wants to see.
        self.resources = [each for each in instance.resources if not each.id.startswith("calendar: ")]
        periods = [period for resource in instance.resources for period in resource.availability]
        ends = (end for period in periods for end in (instance.morning(period.from_), instance.evening(period.to or 0)))
        self._grid = TimeGrid([1, *ends])

    @cached_property
    def closed(self) -> dict[str, list[Stretch]]:
        """By resource, until the project ends."""
        periods = closed_periods(self.instance, self._grid, self._grid.ticks(math.ceil(self.end)))
        return {
            resource.id: [(a, min(b, self.end)) for a, b in (ticks * float(self._grid.tick)).tolist() if a < self.end]
            for resource, ticks in zip(self.instance.resources, periods, strict=True)
        }

    @cached_property
    def changeovers(self) -> list[Changeover]:
        found = []
        for resource in self.instance.resources:
            setups = {(setup.from_, setup.to): setup for setup in resource.setups}
            held = [(*stretch, task) for task in self.holders[resource.id] for stretch in task.holdings]
            before = None
            for start, _, task in sorted((h for h in held if setups and h[1] > h[0]), key=lambda h: h[:2]):
                pair = (before.activity.family or "") if before else None, task.activity.family or ""
                if task is not before and (setup := setups.get(pair)):
                    found.append(Changeover(resource.id, task, max(start - setup.time, 0), start, setup.cost))
                before = task
        return found

    def load(self, resource: Resource) -> tuple[list[float], list[int], list[int]]:
        """The times at which something changes, and the load and the capacity from each on."""
        changes: Counter[float] = Counter()
        for task in self.holders[resource.id]:
            for start, finish in task.holdings:
                changes.update({start: task.mode.demands[resource.id]})
                changes.update({finish: -task.mode.demands[resource.id]})
        ticks, capacities = capacity_changes(self.instance, resource, self._grid)
        steps, closed = ticks * float(self._grid.tick), np.array(self.closed[resource.id]).ravel()
        times = sorted({0, self.end, *changes, *closed.tolist(), *steps[steps < self.end].tolist()})
        is_open = np.searchsorted(closed, times, "right") % 2 == 0
        loads = np.array(list(accumulate(changes[time] for time in times))) * is_open
        return times, loads.tolist(), (capacities[np.searchsorted(steps, times, "right") - 1] * is_open).tolist()

    def share_used(self, resource: Resource) -> float:
        times, loads, capacities = self.load(resource)
        return float(np.diff(times) @ loads[:-1] / (np.diff(times) @ capacities[:-1] or 1))

    def lanes(self) -> list[tuple[Resource | None, list[list[Task]]]]:
        """A task stands with its `resource`, and with every other that it uses along with it."""
        shown = {resource.id for resource in self.resources}
        by_resource: dict[str | None, list[Task]] = defaultdict(list)
        for task in self.tasks:
            held = [name for name in task.mode.demands if name in shown]
            for name in held if held and task.row.resource is not None else [None]:
                by_resource[name].append(task)
        owners = [
            *(resource for resource in self.resources if resource.id in by_resource),
            *[None] * (None in by_resource),
        ]
        return [(owner, _stacked(by_resource[owner.id if owner else None])) for owner in owners]

    def links(self) -> list[tuple[Task, float, Task, float]]:
        """Each with its two moments. Those of a flexible activity go to its route's first or last task."""
        first = {task.activity.id: task for task in self.tasks}
        last = dict(first)
        for activity in reversed(self.activities.values()):
            chosen = (route for route in activity.routes if route.id == self.result.routes[activity.id])
            if members := [each.id for route in chosen for each in route.activities if each.id in first]:
                first[activity.id] = min((first[name] for name in members), key=lambda task: task.row.start)
                last[activity.id] = max((last[name] for name in members), key=lambda task: task.row.finish)
        return [
            (before, _moment(before, link.type[0]), after, _moment(after, link.type[1]))
            for name, after in first.items()
            for link in self.activities[name].after
            if (before := last.get(link.id))
        ]


def _moment(task: Task, end: str) -> float:
    return task.row.start if end == "S" else task.row.finish


def _stacked(tasks: list[Task]) -> list[list[Task]]:
    """As few lanes as keep simultaneous tasks apart."""
    lanes: list[list[Task]] = [[]]
    busy: list[tuple[float, int]] = []
    free = [0]
    for task in sorted(tasks, key=lambda task: task.row.start):
        if task.is_milestone:
            lanes[0].append(task)
            continue
        while busy and busy[0][0] <= task.row.start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lanes[lane := heapq.heappop(free)].append(task)
        heapq.heappush(busy, (task.row.finish, lane))
    return lanes
