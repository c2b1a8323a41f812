"""The project's calendar: between dates and the working days that time is counted in."""

import datetime
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from ..errors import InputError
from .declaration import Declared, Means
from .fields import WEEKDAYS


@dataclass(frozen=True)
class Calendar(Declared):
    """A time unit is one working day, and 0 is the morning of the first one from `start` on."""

    start: Annotated[datetime.date, Means("date", "the project's first day")]
    days: Annotated[Sequence[str], Means("weekdays", "the weekdays on which the project works")] = WEEKDAYS[:5]
    holidays: Annotated[Sequence[datetime.date], Means("dates", "the dates on which nobody works")] = ()

    def __post_init__(self) -> None:
        Declared.__post_init__(self)
        if not self.days:
            raise InputError("days: the calendar needs at least one working day in the week")

    def morning(self, day: datetime.date) -> int:
        """The time at which a date begins. It is negative before the project's start."""
        return self._worked_before(day.toordinal()) - self._worked_at_start

    def evening(self, day: datetime.date) -> int:
        return self._worked_before(day.toordinal() + 1) - self._worked_at_start

    def date(self, time: float) -> datetime.date:
        """The working day that a time lies in; a whole number is that day's morning."""
        worked = self._worked_at_start + math.floor(time + 1e-9)
        weeks, day = divmod(worked + bisect_right(self._worked_at_days_off, worked), len(self.days))
        found = 7 * weeks + self._weekdays[day] + 1
        if found > datetime.date.max.toordinal():
            raise InputError(f"calendar: working day {time:.12g} lies beyond the year 9999")
        return datetime.date.fromordinal(found)

    def dates(self, start: float, finish: float) -> tuple[datetime.date, datetime.date]:
        """The first and last day worked. What takes no time lies on the evening before, as its predecessor does."""
        last = self.date(max(math.ceil(finish - 1e-9) - 1, 0))
        return min(self.date(start), last), last

    def _worked_before(self, ordinal: int) -> int:
        weeks, weekday = divmod(ordinal - 1, 7)  # day 1 is a Monday
        return weeks * len(self.days) + bisect_left(self._weekdays, weekday) - bisect_left(self._days_off, ordinal)

    @cached_property
    def _worked_at_start(self) -> int:
        return self._worked_before(self.start.toordinal())

    @cached_property
    def _worked_at_days_off(self) -> list[int]:
        return [self._worked_before(day) for day in self._days_off]

    @cached_property
    def _weekdays(self) -> list[int]:
        return [WEEKDAYS.index(day) for day in self.days]

    @cached_property
    def _days_off(self) -> list[int]:
        return [day.toordinal() for day in self.holidays if day.weekday() in self._weekdays]
