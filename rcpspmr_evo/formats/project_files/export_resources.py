"""The calendars, resources and rates of an exported plan. Its days run from 8:00 to 17:00, with an hour for lunch."""

import datetime
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ...model.calendar import Calendar
from ...model.fields import WEEKDAYS
from ...model.instance import Instance, Mode, Resource
from .conventions import CALENDAR, percent_of_a_unit
from .java import java, mpxj, to_java

HOURS = 8
_EVER = datetime.datetime(1984, 1, 1), datetime.datetime(2049, 12, 31, 23, 59)  # MS Project's "NA"


def clock_time(calendar: Calendar, time: float, *, evening: bool = False) -> datetime.datetime:
    """Of a start or, with `evening`, of a finish."""
    evening &= time > 0
    day, minute = divmod(round(time * HOURS * 60) - evening, HOURS * 60)
    since_eight = datetime.timedelta(minutes=minute + evening + 60 * (minute >= 240))
    return datetime.datetime.combine(calendar.date(day), datetime.time(8)) + since_eight


def add_calendar(project: Any, name: str, days: Sequence[str], holidays: Sequence[datetime.date]) -> Any:
    calendar = project.addCalendar()
    calendar.setName(name)
    for weekday, day in zip(WEEKDAYS, java("time.DayOfWeek").values(), strict=True):
        calendar.setWorkingDay(day, weekday in days)
        hours = calendar.addCalendarHours(day)
        for half in (calendar.DEFAULT_WORKING_MORNING, calendar.DEFAULT_WORKING_AFTERNOON) if weekday in days else ():
            hours.add(half)
    for holiday in holidays:
        calendar.addCalendarException(to_java(holiday))
    return calendar


def daily_rates(modes: Sequence[Mode]) -> dict[str, float]:
    """For a unit of each resource: as much of its modes' rates as they all bear. The rest is a task's fixed cost."""
    demands = sorted(((mode.demands, mode.rate) for mode in modes if mode.duration), key=lambda each: len(each[0]))
    left, rates = [rate for _, rate in demands], dict[str, float]()
    for name in dict.fromkeys(name for held, _ in demands for name in held):
        units = {index: held[name] for index, (held, _) in enumerate(demands) if name in held}
        least = 0 if name.startswith(CALENDAR) else min(left[index] / count for index, count in units.items())
        rates[name] = max(math.floor(least / HOURS * 100 + 1e-6) * HOURS / 100, 0)
        for index, count in units.items():
            left[index] -= rates[name] * count
    return rates


def add_resource(project: Any, instance: Instance, resource: Resource, daily_rate: float) -> Any:
    """A calendar, for a resource that stands for one."""
    calendar = instance.calendar
    assert calendar is not None
    days = [day for day in calendar.days if resource.days is None or day in resource.days]
    steps = _steps(instance, resource)
    closed = [
        (calendar.date(math.ceil(begin)), calendar.date(math.floor(end) - 1))
        for (begin, capacity), (end, _) in pairwise(steps)
        if not capacity and math.floor(end) > math.ceil(begin)
    ]
    if resource.id.startswith(CALENDAR):
        added = own = add_calendar(project, f"{resource.id.removeprefix(CALENDAR)} days", days, calendar.holidays)
    else:
        added, percent = project.addResource(), percent_of_a_unit(resource)
        added.setName(resource.name or resource.id)
        added.setNotes("\n".join((resource.note or "").splitlines()[percent != 100 :]))
        _set_rate(added, daily_rate * 100 / percent / HOURS)
        _set_availability(added, calendar, steps, percent)
        own = project.addDefaultDerivedCalendar()
        own.setParent(project.getDefaultCalendar())
        own.setName(added.getName())
        added.setCalendar(own)
        for weekday in set(calendar.days) - set(days):
            own.setWorkingDay(java("time.DayOfWeek").of(WEEKDAYS.index(weekday) + 1), False)
    for first, last in closed:
        own.addCalendarException(to_java(first), to_java(last))
    return added


def add_material(project: Any, name: str, price: float) -> Any:
    added = project.addResource()
    added.setName(name)
    added.setType(mpxj("ResourceType").MATERIAL)
    _set_rate(added, price)
    return added


def _steps(instance: Instance, resource: Resource) -> list[tuple[float, int]]:
    capacity: dict[float, int] = {0: resource.capacity}
    for period in sorted(resource.availability, key=lambda period: instance.morning(period.from_)):
        begin = max(instance.morning(period.from_), 0)
        if period.to is None:
            capacity[begin] = period.capacity
        elif (end := instance.evening(period.to)) > begin:
            capacity.update({begin: period.capacity, end: resource.capacity})
    return sorted(capacity.items())


def _set_availability(added: Any, calendar: Calendar, steps: list[tuple[float, int]], percent: int) -> None:
    """By whole days. Closed periods are in its calendar, but for one that never ends."""
    by_day = {math.ceil(time): units for n, (time, units) in enumerate(steps, 1) if units or n == len(steps)}
    listed = list(by_day.items())
    changes = [listed[0], *(step for before, step in pairwise(listed) if step[1] != before[1])]
    begins = [_EVER[0], *(datetime.datetime.combine(calendar.date(day), datetime.time()) for day, _ in changes[1:])]
    ends = [*(begin - datetime.timedelta(minutes=1) for begin in begins[1:]), _EVER[1]]
    for begin, end, (_, units) in zip(begins, ends, changes, strict=True):
        share = java("lang.Double")(units * percent)
        added.getAvailability().add(mpxj("Availability")(to_java(begin), to_java(end), share))


def _set_rate(added: Any, per_hour: float) -> None:
    rate, table = mpxj("Rate")(float(per_hour), mpxj("TimeUnit").HOURS), mpxj("CostRateTable")()
    table.add(mpxj("CostRateTableEntry")(*map(to_java, _EVER), java("lang.Double")(0), rate, mpxj("Rate").ZERO))
    added.setCostRateTable(0, table)
