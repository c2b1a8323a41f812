"""The load of each resource: its peak, and the first moment at which it is too much."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from ..errors import quoted
from .calendars import Opening
from .schedule import Schedule, Stretch, Work, called, joined
from .tolerance import exceeds, slack

_Change = tuple[float, int, str]
"""A time, the units taken or (if negative) given back, and the activity."""


class Load(NamedTuple):
    peak: int
    overload: str
    """The fault, if there is one."""


def loads(schedule: Schedule, opening: Mapping[str, Opening]) -> dict[str, Load]:
    changes: dict[str, list[_Change]] = {name: [] for name in opening}
    for activity, work in schedule.work.items():
        for name, units in work.demands.items():
            for start, finish in _holdings(work, opening[name]) if work.holds_in_pauses else work.parts:
                # Ending a hair early lets the next activity start at the same, rounded, moment.
                if (ends := finish - slack(finish)) > start:
                    changes[name] += (start, units, activity), (ends, -units, activity)
    return {name: _sweep(schedule, name, opening[name], sorted(listed)) for name, listed in changes.items()}


def _holdings(work: Work, opening: Opening) -> list[Stretch]:
    if len(work.parts) < 2:
        return work.parts
    return joined(sorted([*work.parts, *_open_in_pauses(work, opening)]))


def _open_in_pauses(work: Work, opening: Opening) -> Iterator[Stretch]:
    for (_, since), (resumes, _) in pairwise(work.parts):
        for closes, opens in [*opening.closures(since, resumes), (resumes, resumes)]:
            if exceeds(closes, since):
                yield since, closes
            since = opens


def _sweep(schedule: Schedule, name: str, opening: Opening, changes: list[_Change]) -> Load:
    """An overload among activities that have begun is no fault. Work in closed periods is `interruptions`' to find."""
    load = peak = planned = 0
    overload = ""
    holders: dict[str, None] = {}
    for (time, units, activity), (until, _, _) in pairwise(changes):
        load += units
        if not schedule.activities[activity].actual:
            planned += units
        if units > 0:
            holders[activity] = None
            peak = max(peak, load)
        else:
            holders.pop(activity, None)
        if load <= opening.least_when_open or not planned or overload:
            continue
        for since, before, capacity in opening.capacities(time, until):
            only_by_rounding = before < until and not exceeds(before, time)
            if 0 < capacity < load and not only_by_rounding:
                who = ", ".join(called(schedule.activities[holder]) for holder in list(holders)[-5:])
                overload = _overload(name, since, load, capacity, who)
                break
    return Load(peak, overload)


def _overload(name: str, time: float, load: int, capacity: int, who: str) -> str:
    return (
        f"resource {quoted(name)}: at time {round(time, 8):.12g} it is needed {load} times, "
        f"but its capacity is {capacity} ({who})"
    )
