"""Who is assigned to what, with capacities that always leave room for a schedule."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from ...model.instance import Resource
from .conventions import CALENDAR, share_note
from .java import minutes, moment, number, one_line, word
from .notes import Notes
from .outline import Item
from .timing import Timing, assignee, work_assignments
from .workdays import Workdays, periods_of

_NO_END = 2049  # MS Project's year for "NA"


def ids_of(project: Any) -> dict[Any, str]:
    """Of all the file's resources: the name, with the unique id where names repeat."""
    names = {each: one_line(each.getName()) for each in project.getResources()}
    count = Counter(names.values())
    return {
        each: name if name and count[name] == 1 else f"{name or 'resource'} #{each.getUniqueID()}{'r' * each.getRole()}"
        for each, name in names.items()
    }


class Staffing:
    def __init__(self, ids: dict[Any, str], tasks: Sequence[Item], timing: Timing, notes: Notes) -> None:
        self._timing, self._notes = timing, notes
        self.resources: list[Resource] = []
        self.demands: dict[Item, dict[str, int]] = {item: {} for item in tasks}
        self.needed_by: dict[Item, int] = {}
        """When a resource that the task needs leaves for good."""
        self._days: dict[str, Workdays] = {}
        percent: dict[Any, Counter[Item]] = defaultdict(Counter)
        for item in tasks:
            for assignment in work_assignments(item.task):
                percent[assignee(assignment)][item] += self._percent(item, assignment)
        for source, name in ids.items():
            if source in percent or (source.getName() and word(source.getType()) not in ("MATERIAL", "COST")):
                self._add(source, name, +percent[source])
        self._add_task_calendars(tasks)

    def _percent(self, item: Item, assignment: Any) -> int:
        units, defaults = assignment.getUnits(), self._timing.defaults
        percent = 100.0 if units is None else max(number(units), 0)
        work, span = minutes(assignment.getWork(), defaults), minutes(item.task.getDuration(), defaults)
        if work and item.task.getActualStart() is None and abs(work - span * percent / 100) > 0.02 * work:
            self._notes.add("assignments with their own delay, length or contour last for the whole task", item.id)
        return max(round(percent), percent > 0)

    def _add(self, source: Any, name: str, percent: Counter[Item]) -> None:
        there = self._availability(source, name, percent)
        highest = max(there.values())
        for item, wanted in percent.items():
            if wanted > highest:
                self._notes.add("assignments above a resource's capacity take all of it, for the same time", item.id)
                percent[item] = highest
        # Past its last period a resource may be too small for a task. It stays on, and such a task is due by then.
        last, needed = max(there), max(percent.values(), default=0)
        if there[last] < needed:
            self._notes.add("resources whose availability ends stay on for tasks that cannot be done by then", name)
            days = sorted(there)
            for item, wanted in percent.items():
                if wanted > there[last]:
                    leaves = days[max(n for n, day in enumerate(days) if there[day] >= wanted) + 1]
                    self.needed_by[item] = min(leaves, self.needed_by.get(item, leaves))
            there[last] = needed
        unit = math.gcd(100, *there.values(), *percent.values())
        for item, wanted in percent.items():
            self.demands[item][name] = wanted // unit
        note = "\n".join(filter(None, [share_note(unit), source.getNotes()]))
        capacities = {day: amount // unit for day, amount in there.items()}
        self._append(name, capacities, self._workdays(source, name, list(percent)), note)

    def _availability(self, source: Any, name: str, percent: Counter[Item]) -> dict[int, int]:
        """The percentage from each working day on."""
        calendar, there = self._timing.calendar, {0: 0}
        for period in sorted(source.getAvailability(), key=lambda each: str(each.getRange().getStart() or "")):
            begin, end = moment(period.getRange().getStart()), moment(period.getRange().getEnd())
            opens = 0 if begin is None else max(calendar.morning(begin.date()), 0)
            closes = None
            if end is not None and end.year < _NO_END:
                closes = calendar.evening(end.date()) if end.hour else calendar.morning(end.date())
            if closes is None or closes > opens:
                there = {day: amount for day, amount in there.items() if day < opens}
                there[opens] = 100 if period.getUnits() is None else max(round(number(period.getUnits())), 0)
                there.update({} if closes is None else {closes: 0})
        if any(there.values()):
            return there
        if not source.getAvailability().isEmpty() and percent:
            self._notes.add("resources with no capacity from the project's start on can do one task at a time", name)
        elif any(wanted > 100 for wanted in percent.values()):
            self._notes.add("resources with no stated capacity get that of their largest assignment", name)
        return {0: max([100, *percent.values()])}

    def _workdays(self, source: Any, name: str, tasks: list[Item]) -> Workdays:
        timing = self._timing
        days, following = timing.of_resource(source).days, [timing.follows_resources(item.task) for item in tasks]
        if days & timing.days == timing.days or all(following):
            return days
        if any(following):
            self._notes.add("these resources keep their days off even for tasks that ignore their calendars", name)
            return days
        self._notes.add("the calendars of these resources are not used, since all their tasks ignore them", name)
        return timing.days

    def _add_task_calendars(self, tasks: Sequence[Item]) -> None:
        users: dict[str, list[Item]] = defaultdict(list)
        calendars: dict[Workdays, str] = {}
        for item in tasks:
            own = self._timing.own_calendar(item)
            common = self._timing.days if own is None else self._timing.days & own.days
            for name in list(self.demands[item]):
                if (common & self._days[name]).weekdays:
                    common &= self._days[name]
                else:
                    self._notes.add("resources that share no working day with their task are not held by it", item.id)
                    del self.demands[item][name]
            if own is not None and own.days & self._timing.days != self._timing.days:
                name = CALENDAR + one_line(own.name)
                while own.days not in calendars and (name in users or name in self._days):
                    name += "'"
                users[calendars.setdefault(own.days, name)].append(item)
        for days, name in calendars.items():
            self._append(name, {0: len(users[name])}, days, "the working days of the tasks that use it")
            for item in users[name]:
                self.demands[item][name] = 1

    def _append(self, name: str, capacities: dict[int, int], workdays: Workdays, note: str) -> None:
        calendar, changes = self._timing.calendar, dict(capacities)
        days, away = workdays.within(calendar, self._timing.until)
        for day in map(calendar.morning, away):
            changes[day], changes[day + 1] = 0, capacities[max(each for each in capacities if each <= day + 1)]
        base = capacities[max(capacities)] or max(capacities.values())
        self._days[name] = workdays
        self.resources.append(
            Resource(name, base, note=note, days=days, availability=periods_of(changes, base, calendar))
        )
