"""A project under way: what has begun takes place exactly so, and the rest waits for `now`."""

import heapq
from collections.abc import Iterator, Mapping

from ..errors import quoted
from ..model.instance import Actual, Instance
from .calendars import Opening
from .schedule import Schedule, Stretch, Work, about, joined
from .tolerance import differs, exceeds


def faults(schedule: Schedule, opening: Mapping[str, Opening]) -> Iterator[str]:
    instance = schedule.instance
    for activity in instance.walk() if schedule.flexible else ():
        if activity.actual and activity.id not in schedule.work:
            yield about(activity, "it has begun, but its route is not chosen")
    now = instance.morning(instance.now or 0)
    for work in schedule.work.values():
        if not work.activity.actual:
            if now > 0 and exceeds(now, work.row.start):
                yield about(work.activity, f"it starts at {work.row.start}, but has not begun by now, {instance.now}")
        elif fault := _departure(instance, work, work.activity.actual, opening):
            yield about(work.activity, fault)
        else:
            work.holds_in_pauses = work.activity.interrupt != "any"


def _departure(instance: Instance, work: Work, actual: Actual, opening: Mapping[str, Opening]) -> str:
    row, mode = work.row, work.activity.actual_modes[0]
    start, finish = instance.morning(actual.start), instance.evening(actual.finish)
    if work.mode is not mode:
        return f"it was really done with resource {quoted(mode.resource)} at level {quoted(mode.level)}"
    if differs(row.start, start) or differs(row.finish, finish):
        return f"it runs from {row.start} to {row.finish}, but really from {start} to {finish}"
    if not work.parts:
        return ""
    if actual.parts:
        parts = joined([part for part in actual.parts if part[1] > part[0]])
    elif work.activity.interrupt == "never":
        parts = [(start, finish)]
    else:
        parts = _around_closures(start, finish, [opening[name] for name in work.demands])
    if len(parts) != len(work.parts) or any(
        differs(real[0], stated[0]) or differs(real[1], stated[1])
        for real, stated in zip(parts, work.parts, strict=True)
    ):
        return f"it is worked on in {quoted(work.parts)}, but really in {quoted(parts)}"
    return ""


def _around_closures(start: float, finish: float, held: list[Opening]) -> list[Stretch]:
    """A closed period that takes in its start or finish was evidently worked through."""
    closed = joined(list(heapq.merge(*(opening.closures(start, finish) for opening in held))))
    ends = [start, *(end for pause in closed if start < pause[0] and pause[1] < finish for end in pause), finish]
    return list(zip(ends[::2], ends[1::2], strict=True))
