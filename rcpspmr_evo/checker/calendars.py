"""A resource's capacity over time, and the dates in a result's rows."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache

from ..model.fields import WEEKDAYS
from ..model.instance import Instance, Resource
from .schedule import Schedule, Stretch, about


class Opening:
    """When a resource is open, and with how many units."""

    def __init__(self, instance: Instance, resource: Resource) -> None:
        steps: dict[float, int] = {-math.inf: resource.capacity}
        for opens, closes, capacity in sorted(
            (
                instance.morning(period.from_),
                math.inf if period.to is None else instance.evening(period.to),
                period.capacity,
            )
            for period in resource.availability
        ):
            if closes > opens:
                steps[opens], steps[closes] = capacity, resource.capacity
        steps[math.inf] = resource.capacity
        self._times, self._capacities = list(steps), list(steps.values())
        calendar, days = instance.calendar, resource.days
        self._is_day_off = None
        if calendar and days is not None and not set(calendar.days) <= set(days):
            self._is_day_off = cache(lambda day: WEEKDAYS[calendar.date(day).weekday()] not in days)
        self.ever_closed = self._is_day_off is not None or 0 in self._capacities
        self.least_when_open = min(filter(None, self._capacities), default=0)

    def capacities(self, start: float, finish: float) -> Iterator[tuple[float, float, int]]:
        """The periods that make up a stretch, each with its capacity. Days off aside, which `closures` adds."""
        step = bisect_right(self._times, start) - 1
        while start < finish:
            until = min(self._times[step + 1], finish)
            yield start, until, self._capacities[step]
            start, step = until, step + 1

    def closures(self, start: float, finish: float) -> Iterator[Stretch]:
        """The closed periods within a stretch, in order. They may touch."""
        for since, until, capacity in self.capacities(start, finish) if self.ever_closed else ():
            if not capacity:
                yield since, until
            elif self._is_day_off:
                for day in range(max(math.floor(since), 0), math.ceil(until)):
                    if self._is_day_off(day):
                        yield max(day, since), min(day + 1, until)


def date_faults(schedule: Schedule) -> Iterator[str]:
    calendar = schedule.instance.calendar
    for work in schedule.work.values():
        row = work.row
        if row.start_date is None and row.finish_date is None:
            continue
        if calendar is None:
            yield about(work.activity, "it has dates, but the project has no calendar")
            continue
        first, last = calendar.dates(max(row.start, 0), max(row.finish, 0))
        for field, stated, day in (("start_date", row.start_date, first), ("finish_date", row.finish_date, last)):
            # What takes no time may be dated the evening before, or that morning.
            if stated not in (None, day, calendar.date(max(row.start, 0)) if row.start == row.finish else day):
                yield about(work.activity, f"its {field} is {stated}, but its times give {day}")
