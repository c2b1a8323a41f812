"""The project's one calendar, and the file's dates and durations as its working days."""

import datetime
import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from ...model.instance import Moment
from ...model.numbers import Exact, plain
from .java import duration_of, minutes, moment, mpxj, number, to_java, word
from .notes import Notes
from .outline import Item
from .workdays import DAY, Hours, Workdays

_LONGEST = 30 * 365


def work_assignments(task: Any) -> list[Any]:
    """Of people and machines. In Primavera a role counts until a resource takes its place."""
    assigned = [] if task is None else task.getResourceAssignments()
    return [each for each in assigned if (who := assignee(each)) and word(who.getType()) not in ("MATERIAL", "COST")]


def assignee(assignment: Any) -> Any:
    who = assignment.getResource() or assignment.getRole()
    return None if who is None or (who.getUniqueID() == 0 and not who.getName()) else who


def _fill_in_zeros(project: Any) -> None:
    """Files leave them out, but MPXJ's scheduler needs them."""
    zero = duration_of(0, "HOURS")
    for task in project.getTasks():
        task.setActualDuration(task.getActualDuration() or zero)
        task.setRemainingDuration(task.getRemainingDuration() or task.getDuration() or zero)
        for assignment in task.getResourceAssignments():
            assignment.setActualWork(assignment.getActualWork() or zero)
            assignment.setRemainingWork(assignment.getRemainingWork() or zero)


class Timing:
    """A day is a working day of the project if any task's calendars let it work then."""

    def __init__(self, project: Any, items: Sequence[Item], notes: Notes) -> None:
        self._project, self._notes, self.defaults = project, notes, project.getProjectProperties()
        self.primavera = self.defaults.getFileApplication() == "Primavera"
        tasks = [item.task for item in items if item.task is not None]
        self._find_span(tasks)
        self._hours: dict[Any, Hours] = {}
        self.default = self._usable(project.getDefaultCalendar()) or self._usable(project.addDefaultBaseCalendar())
        self._calendars = {item: self._calendars_of(item.task) for item in items}
        kinds = {tuple(hours) for hours in self._calendars.values()}
        common = (reduce(operator.and_, (hours.days for hours in kind)) for kind in kinds)
        self.days: Workdays = reduce(operator.or_, (days if days.weekdays else self.default.days for days in common))
        self.calendar = self.days.as_calendar(self.first, self.until)
        for hours in (hours for kind in kinds for hours in kind if not hours.even):
            notes.add("days of unequal length count as days of their mean length, in the calendars", hours.name)
        self._scheduled = False

    def own_calendar(self, item: Item) -> Hours | None:
        """The calendar that a task keeps beside those of its resources."""
        task = item.task
        if self.follows_resources(task) and (self.primavera or task.getCalendar() is None):
            return None
        return (task is not None and self._usable(task.getCalendar())) or self.default

    def follows_resources(self, task: Any) -> bool:
        if task is None or not work_assignments(task):
            return False
        if self.primavera:
            return word(task.getActivityType()) == "RESOURCE_DEPENDENT"
        return task.getCalendar() is None or not task.getIgnoreResourceCalendar()

    def of_resource(self, resource: Any) -> Hours:
        return self._usable(resource.getCalendar()) or self.default

    def hours(self, item: Item) -> Hours:
        """Those by which a task's duration is counted."""
        return min(self._calendars.get(item, [self.default]), key=lambda hours: hours.minutes)

    def time(self, when: datetime.datetime, hours: Hours) -> Exact:
        day, share = hours.day_of(when)
        return self.calendar.morning(day) * (1 - share) + self.calendar.evening(day) * share

    def shown(self, time: Exact, *, evening: bool = False) -> Moment:
        """A date, where one says the same."""
        return self.calendar.date(int(time) - evening) if time == int(time) and time >= evening else plain(time)

    def duration(self, item: Item) -> Exact:
        span, hours = item.task.getDuration(), self.hours(item)
        length = max(round(minutes(span, self.defaults)), 0)
        if length and span.getUnits().isElapsed():
            self._notes.add("elapsed durations count the working days that they span at the file's dates", item.id)
            return self._between(self.date_of(item.task, "S"), length, None)
        return self._longest_assignment(item) or Fraction(length, hours.minutes)

    def _longest_assignment(self, item: Item) -> Exact:
        """Where its people keep different hours, a task's duration in the file counts the hours of them all."""
        task, kinds = item.task, self._calendars.get(item, [])
        if not self.follows_resources(task) or all(
            (h.pattern, h.days) == (kinds[0].pattern, kinds[0].days) for h in kinds
        ):
            return 0
        if self.own_calendar(item) or word(task.getType()).startswith("FIXED_DURATION"):
            return 0
        self._notes.add("people with different calendars work on these tasks only on the days that they share", item.id)
        return max(
            Fraction(
                round(minutes(each.getWork(), self.defaults) * 100 / (number(each.getUnits()) or 100)), hours.minutes
            )
            for each in work_assignments(task)
            for hours in [self.of_resource(assignee(each))]
        )

    def lag(self, relation: Any, successor: str) -> Exact:
        span, before = relation.getLag(), relation.getPredecessorTask()
        if span is None or not span.getDuration():
            return 0
        length = minutes(span, self.defaults)
        if word(span.getUnits()).endswith("PERCENT"):
            length = minutes(before.getDuration(), self.defaults) * span.getDuration() / 100
        hours = None if span.getUnits().isElapsed() else self._lag_calendar(relation)
        if hours is not None and hours.days == self.days:
            return Fraction(round(length), hours.minutes)
        self._notes.add(
            "lags that are elapsed or on another calendar count the working days that they span at the file's dates",
            successor,
        )
        return self._between(self.date_of(before, relation.getType().toString()[0]), round(length), hours)

    def date_of(self, task: Any, end: str) -> datetime.datetime:
        """The start or finish in the file. One that holds no dates gets them from MPXJ's scheduler."""
        if (task.getStart() is None or task.getFinish() is None) and not self._scheduled:
            self._scheduled = True
            _fill_in_zeros(self._project)
            try:
                scheduler = mpxj("cpm.PrimaveraScheduler" if self.primavera else "cpm.MicrosoftScheduler")()
                scheduler.schedule(self._project, to_java(self.start))
            except Exception:
                self._notes.add("the file has no dates, so such spans are measured from the project's start")
        return moment(task.getStart() if end == "S" else task.getFinish()) or self.start

    def _between(self, begin: datetime.datetime, length: int, hours: Hours | None) -> Exact:
        end = begin + datetime.timedelta(minutes=length) if hours is None else hours.after(begin, length)
        return self.time(end, hours or self.default) - self.time(begin, hours or self.default)

    def _lag_calendar(self, relation: Any) -> Hours | None:
        choice = word(self.defaults.getRelationshipLagCalendar()) if self.primavera else "SUCCESSOR"
        if choice in ("TWENTY_FOUR_HOUR", "PROJECT_DEFAULT"):
            return self.default if choice == "PROJECT_DEFAULT" else None
        task = relation.getSuccessorTask() if choice == "SUCCESSOR" else relation.getPredecessorTask()
        return self._usable(task.getCalendar()) or self.default

    def _find_span(self, tasks: list[Any]) -> None:
        properties = self.defaults
        starts = list(filter(None, (moment(task.getStart()) for task in tasks)))
        begun = list(filter(None, (moment(task.getActualStart()) for task in tasks)))
        self.status = moment(properties.getStatusDate())
        given = moment(properties.getPlannedStart() if self.primavera else None) or moment(properties.getStartDate())
        if not (given or starts or self.status):
            self._notes.add("the project has no start date, and starts today")
        today = datetime.datetime.combine(datetime.date.today(), datetime.time())
        self.start = given or min(starts, default=self.status or today)
        by_hand = [moment(task.getStart()) for task in tasks if word(task.getTaskMode()) == "MANUALLY_SCHEDULED"]
        self.opening = min([self.start, *filter(None, by_hand)])
        """Nothing new starts before it. MS Project lets a manual task start before the project."""
        if self.primavera and self.status:
            self.start = self.opening = max(self.start, self.status)
        self.first = min([self.opening, *begun]).date()
        dates = [self.start, *starts, *filter(None, [self.status, *(moment(t.getConstraintDate()) for t in tasks)])]
        spans = [task.getDuration() for task in tasks] + [r.getLag() for task in tasks for r in task.getPredecessors()]
        one_by_one = sum(abs(minutes(span, properties)) for span in spans) / (
            number(properties.getMinutesPerDay()) or 480
        )
        self.until = self.first + DAY * min((max(dates).date() - self.first).days + 2 * int(one_by_one) + 730, _LONGEST)
        """Exceptions are listed up to here: past the end of a plan that does one task at a time."""

    def _calendars_of(self, task: Any) -> list[Hours]:
        own = self.own_calendar(Item(task, ""))
        people = work_assignments(task) if self.follows_resources(task) else []
        return list(dict.fromkeys([*filter(None, [own]), *(self.of_resource(assignee(each)) for each in people)]))

    def _usable(self, calendar: Any) -> Any:
        if calendar is None:
            return None
        if calendar not in self._hours:
            self._hours[calendar] = Hours(calendar, self.first, self.until)
        if not (hours := self._hours[calendar]).days.weekdays:
            self._notes.add("calendars with no regular working day give way to the project's", hours.name)
            return None
        return hours
