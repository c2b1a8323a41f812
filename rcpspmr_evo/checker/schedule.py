"""A solution's routes and rows, matched with the activities that take place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..errors import quoted
from ..model.instance import Activity, Instance, Mode
from ..model.result import ScheduledActivity, Solution
from .tolerance import differs, exceeds, is_finite

Stretch = tuple[float, float]


def called(activity: Activity) -> str:
    return f"{quoted(activity.id)} ({quoted(activity.name)[1:-1]})" if activity.name else quoted(activity.id)


def about(activity: Activity, fault: str) -> str:
    return f"activity {called(activity)}: {fault}"


def joined(stretches: Sequence[Stretch]) -> list[Stretch]:
    """Stretches in order of their starts, with those that touch or overlap made one."""
    found: list[Stretch] = []
    for start, finish in stretches:
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(finish, found[-1][1])
        else:
            found.append((start, finish))
    return found


@dataclass(slots=True)
class Work:
    """A fixed activity as it is scheduled."""

    activity: Activity
    row: ScheduledActivity
    mode: Mode
    parts: list[Stretch]
    """When it is worked on; empty if it takes no time."""
    demands: dict[str, int]
    holds_in_pauses: bool = False
    """Whether it keeps its open resources between its parts. Set once its pauses are known to be right."""

    @property
    def time_worked(self) -> float:
        return sum(finish - start for start, finish in self.parts)


class Schedule:
    """What the rules are checked on. If there are `mismatches`, the rest is incomplete."""

    def __init__(self, instance: Instance, solution: Solution) -> None:
        self.instance, self.solution = instance, solution
        self.activities = {activity.id: activity for activity in instance.walk(solution.routes)}
        self.flexible = [activity for activity in self.activities.values() if activity.routes]
        self.parent: dict[str, Activity] = {}
        """By activity on a route: the flexible activity whose route it is."""
        self.work: dict[str, Work] = {}
        self.mismatches = [*self._match_routes(), *self._match_rows()]
        self.start = {name: work.row.start for name, work in self.work.items()}
        """With `finish`, it gains the flexible activities from `links.time_flexible_activities`."""
        self.finish = {name: work.row.finish for name, work in self.work.items()}

    @property
    def makespan(self) -> float:
        return max(self.finish.values())

    @cached_property
    def lead_times(self) -> dict[str, float]:
        return {material.id: material.lead_time for material in self.instance.materials if material.lead_time}

    def around(self, activity: Activity) -> Iterator[Activity]:
        """The flexible activities on whose routes it lies, from the inside out."""
        while activity.id in self.parent:
            activity = self.parent[activity.id]
            yield activity

    def _match_routes(self) -> Iterator[str]:
        chosen = self.solution.routes
        for activity in self.flexible:
            if activity.id not in chosen:
                yield about(activity, "no route is chosen")
            elif route := next((route for route in activity.routes if route.id == chosen[activity.id]), None):
                self.parent.update((member.id, activity) for member in route.activities)
            else:
                yield about(activity, f"it has no route {quoted(chosen[activity.id])}")
        for name in chosen:
            if name not in self.activities or not self.activities[name].routes:
                yield f"routes: {quoted(name)} is not a flexible activity that takes place"

    def _match_rows(self) -> Iterator[str]:
        seen = set()
        for row in self.solution.schedule:
            activity = self.activities.get(row.activity)
            if activity is None or activity.routes:
                yield f"activity {quoted(row.activity)}: it is scheduled, but is not a fixed activity that takes place"
            elif row.activity in seen:
                yield about(activity, "it is scheduled twice")
            elif (mode := activity.mode(row.resource, row.level)) is None:
                how = f"resource {quoted(row.resource)} at level {quoted(row.level)}"
                yield about(activity, f"it has no mode with {how}")
            elif fault := _malformed(row):
                yield about(activity, fault)
            else:
                parts = joined(row.parts) if row.parts else [(row.start, row.finish)]
                takes_time = exceeds(row.finish, row.start)
                self.work[activity.id] = Work(activity, row, mode, parts if takes_time else [], mode.demands)
            seen.add(row.activity)
        for name, activity in self.activities.items():
            if activity.modes and name not in seen:
                yield about(activity, "missing from the schedule")


def _malformed(row: ScheduledActivity) -> str:
    if not (is_finite(row.start) and is_finite(row.finish)):
        return "its times are not finite"
    if not row.parts:
        return ""
    if not all(isinstance(part, tuple | list) and len(part) == 2 and all(map(is_finite, part)) for part in row.parts):
        return "each of its parts must be a start and a finish"
    ends = [end for part in row.parts for end in part]
    if ends != sorted(ends) or (len(row.parts) > 1 and any(start == finish for start, finish in row.parts)):
        return "its parts must take time, and follow one another"
    if differs(ends[0], row.start) or differs(ends[-1], row.finish):
        return f"its parts run from {ends[0]} to {ends[-1]}, but it runs from {row.start} to {row.finish}"
    return ""
