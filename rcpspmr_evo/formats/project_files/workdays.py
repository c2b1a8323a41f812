"""Calendars of hours as calendars of days."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...model.calendar import Calendar
from ...model.fields import WEEKDAYS
from ...model.instance import Availability
from .java import java, mpxj, to_java

DAY = datetime.timedelta(days=1)
_MINUTES = 24 * 60


@dataclass(frozen=True)
class Workdays:
    weekdays: frozenset[int]
    exceptions: frozenset[datetime.date] = frozenset()
    """The dates on which the opposite holds."""

    def works(self, day: datetime.date) -> bool:
        return (day.weekday() in self.weekdays) != (day in self.exceptions)

    def __or__(self, other: "Workdays") -> "Workdays":
        dates = self.exceptions | other.exceptions
        return _workdays(self.weekdays | other.weekdays, ((d, self.works(d) or other.works(d)) for d in dates))

    def __and__(self, other: "Workdays") -> "Workdays":
        dates = self.exceptions | other.exceptions
        return _workdays(self.weekdays & other.weekdays, ((d, self.works(d) and other.works(d)) for d in dates))

    def as_calendar(self, start: datetime.date, until: datetime.date) -> Calendar:
        """A Saturday that is worked makes Saturdays working days, and all the others up to `until` holidays."""
        added = {day.weekday() for day in self.exceptions} - self.weekdays
        others = (day for day in _dates(start, until) if day.weekday() in added) if added else ()
        holidays = [day for day in {*self.exceptions, *others} if not self.works(day)]
        return Calendar(start, [WEEKDAYS[day] for day in self.weekdays | added], holidays)

    def within(self, project: Calendar, until: datetime.date) -> tuple[list[str] | None, list[datetime.date]]:
        """A resource's `days`, and the dates on which the project works but it does not."""
        own, holidays = self.as_calendar(project.start, until), set(project.holidays)
        days = [day for day in project.days if day in own.days]
        away = [day for day in own.holidays if WEEKDAYS[day.weekday()] in days and day not in holidays]
        return (None if len(days) == len(project.days) else days), away


class Hours:
    """One of the file's calendars, between two dates."""

    def __init__(self, source: Any, first: datetime.date, last: datetime.date) -> None:
        self.source, self.name = source, source.getName() or "unnamed"
        self.pattern = [_ranges(source.getHours(day)) for day in java("time.DayOfWeek").values()]
        night = any(end >= _MINUTES and begin >= _MINUTES // 2 for ranges in self.pattern for begin, end in ranges)
        self._noon = _MINUTES // 2 * (night and max(map(_length, self.pattern)) <= _MINUTES // 2)
        """A night shift belongs to the day on which it begins, so such a day runs from noon to noon."""
        week = [_length(self._joined(self.pattern[day], self.pattern[(day + 1) % 7])) for day in range(7)]
        dates = _special_dates(source, first, last)
        special = {day: _length(self._on(day)) for day in dates | {day - DAY for day in dates if self._noon}}
        usual = frozenset(day for day, length in enumerate(week) if length)
        self.days = _workdays(usual, ((day, length > 0) for day, length in special.items()))
        self.minutes = round(sum(week) / len(usual)) if usual else 480
        """Of a mean working day."""
        self.even = len({*week, *special.values()} - {0}) <= 1

    def day_of(self, moment: datetime.datetime) -> tuple[datetime.date, Fraction]:
        """With the share of that day's work that has passed."""
        moment -= datetime.timedelta(minutes=self._noon)
        ranges, minute = self._on(moment.date()), moment.hour * 60 + moment.minute
        passed = sum(max(min(end, minute) - begin, 0) for begin, end in ranges)
        return moment.date(), Fraction(passed, _length(ranges)) if _length(ranges) else Fraction(moment.hour >= 12)

    def after(self, moment: datetime.datetime, minutes: float) -> datetime.datetime:
        """Or before, for negative minutes."""
        span = mpxj("Duration").getInstance(float(minutes), mpxj("TimeUnit").MINUTES)
        return datetime.datetime.fromisoformat(self.source.getDate(to_java(moment), span).toString()[:19])

    def _on(self, day: datetime.date) -> list[tuple[int, int]]:
        own = _ranges(self.source.getHours(to_java(day)))
        return self._joined(own, _ranges(self.source.getHours(to_java(day + DAY)))) if self._noon else own

    def _joined(self, own: list[tuple[int, int]], next_day: list[tuple[int, int]]) -> list[tuple[int, int]]:
        both = [*own, *((begin + _MINUTES, end + _MINUTES) for begin, end in next_day)]
        cut = ((max(begin - self._noon, 0), min(end - self._noon, _MINUTES)) for begin, end in both)
        return [(begin, end) for begin, end in cut if begin < end]


def periods_of(capacities: dict[int, int], base: int, calendar: Calendar) -> list[Availability]:
    """From the capacity that begins on each working day."""
    periods: list[Availability] = []
    for day, capacity in sorted(capacities.items()):
        if periods and periods[-1].to is None:
            if periods[-1].capacity == capacity:
                continue
            periods[-1] = Availability(periods[-1].from_, calendar.date(day - 1), periods[-1].capacity)
        if capacity != base:
            periods.append(Availability(calendar.date(day), None, capacity))
    return periods


def _workdays(weekdays: frozenset[int], dates: Iterable[tuple[datetime.date, bool]]) -> Workdays:
    return Workdays(weekdays, frozenset(day for day, works in dates if works != (day.weekday() in weekdays)))


def _dates(first: datetime.date, last: datetime.date) -> Iterator[datetime.date]:
    return (first + DAY * count for count in range((last - first).days + 1))


def _special_dates(calendar: Any, first: datetime.date, last: datetime.date) -> set[datetime.date]:
    dates: set[datetime.date] = set()
    while calendar is not None:
        spans = [(each.getFromDate(), each.getToDate()) for each in calendar.getExpandedCalendarExceptions()]
        spans += ((week.getDateRange().getStart(), week.getDateRange().getEnd()) for week in calendar.getWorkWeeks())
        for span in spans:
            begin, end = (day and datetime.date.fromisoformat(day.toString()) for day in span)
            dates.update(_dates(max(begin or first, first), min(end or last, last)))
        calendar = calendar.getParent()
    return dates


def _ranges(hours: Any) -> list[tuple[int, int]]:
    begins = ((each.getStart().toSecondOfDay() // 60, each.getDurationAsMilliseconds()) for each in hours or ())
    return [(int(begin), int(begin + length // 60_000)) for begin, length in begins]


def _length(ranges: list[tuple[int, int]]) -> int:
    return sum(end - begin for begin, end in ranges)
