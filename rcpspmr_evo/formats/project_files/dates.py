"""Constraints and progress. An earliest date becomes a release; a latest one a target, which a late plan may miss."""

import datetime
from collections.abc import Callable
from typing import Any

from ...model.instance import Actual
from ...model.numbers import Exact
from .java import minutes, moment, number, word
from .links import Network
from .notes import Notes
from .outline import Item
from .timing import Timing

_EARLIEST = {"START_NO_EARLIER_THAN": "S", "FINISH_NO_EARLIER_THAN": "F"}
_LATEST = {"START_NO_LATER_THAN": "S", "FINISH_NO_LATER_THAN": "F"}
_FIXED = {"MUST_START_ON": "S", "START_ON": "S", "MUST_FINISH_ON": "F", "FINISH_ON": "F"}


def has_begun(item: Item) -> bool:
    task = item.task
    return task is not None and item.is_task and bool(task.getActualStart() or number(task.getPercentageComplete()))


def _follows_any(task: Any) -> bool:
    """Itself, or through a summary."""
    return task is not None and (not task.getPredecessors().isEmpty() or _follows_any(task.getParentTask()))


class Dates:
    def __init__(self, root: Item, timing: Timing, network: Network, notes: Notes) -> None:
        self._timing, self._network, self._notes = timing, network, notes
        self.release: dict[Item, Exact] = {}
        self.due: dict[Item, Exact] = {}
        self._status = timing.status if timing.primavera or any(map(has_begun, root.tasks())) else None
        if timing.status and not self._status and timing.status > timing.start:
            notes.add("the status date is not used, since no task has begun; give --now to plan from a later day")
        if not timing.status and any(map(has_begun, root.tasks())):
            notes.add("the file has progress but no status date, so work may be planned in the past; give --now")
        self.now = timing.time(max(timing.opening, self._status or timing.opening), timing.default)
        for item in root.walk():
            if item.task is not None:
                self._read(item)
        for item, end, time in network.outside:
            for task in item.tasks():
                self._not_before(task, time - (timing.duration(task) if end == "F" else 0))
        if finish := moment(timing.defaults.getMustFinishBy()):
            self._latest(root, "F", finish)
        if word(timing.defaults.getScheduleFrom()) == "FINISH":
            notes.add("the project is scheduled forward from its start date, not back from its finish")

    def not_after(self, item: Item, time: Exact) -> None:
        if not has_begun(item):
            self.due[item] = min(time, self.due.get(item, time))

    def actual(self, item: Item) -> Actual | None:
        """What is left of a task comes after the status date."""
        if not has_begun(item):
            return None
        task, timing, hours = item.task, self._timing, self._timing.hours(item)
        begin = moment(task.getActualStart()) or timing.date_of(task, "S")
        if (end := moment(task.getActualFinish())) is None:
            length, done = minutes(task.getDuration(), timing.defaults), number(task.getPercentageComplete()) / 100
            stated = task.getRemainingDuration()
            left = length * (1 - done) if stated is None else minutes(stated, timing.defaults)
            end = moment(task.getFinish()) or hours.after(begin, length)
            goes_on = list(filter(None, [self._status, moment(task.getResume())]))
            if goes_on and left > 0 and done < 1:
                end = max(end, hours.after(max(begin, *goes_on), left))
        start = max(timing.time(begin, hours), 0)
        finish = max(timing.time(end, hours), start)
        return Actual(timing.shown(start), timing.shown(finish, evening=True))

    def _read(self, item: Item) -> None:
        task, notes, name = item.task, self._notes, item.id or item.name
        constraints = [
            (word(task.getConstraintType()), moment(task.getConstraintDate())),
            (word(task.getSecondaryConstraintType()), moment(task.getSecondaryConstraintDate())),
            ("FINISH_NO_LATER_THAN", moment(task.getDeadline())),
            ("START_NO_EARLIER_THAN", moment(task.getExternalEarlyStart())),
            ("FINISH_NO_LATER_THAN", moment(task.getExternalLateFinish())),
        ]
        if item.is_task and not has_begun(item) and (reason := self._placed_by_hand(task)):
            notes.add(f"{reason} start no earlier than in the file", name)
            constraints.append(("START_NO_EARLIER_THAN", moment(task.getStart())))
        elif item.is_task and self._timing.opening < self._timing.start:
            constraints.append(("START_NO_EARLIER_THAN", self._timing.start))
        elif not item.is_task and (start := self._start_of_manual_summary(item)):
            notes.add("the tasks of manually scheduled summaries start no earlier than those", name)
            constraints.append(("START_NO_EARLIER_THAN", start))
        for kind, when in constraints:
            if kind == "AS_LATE_AS_POSSIBLE":
                notes.add("tasks set to be as late as possible are scheduled as soon as possible", name)
            if when is not None and (end := (_EARLIEST | _FIXED).get(kind)):
                self._each(item, end, when, "S", self._not_before)
            if when is not None and (end := (_LATEST | _FIXED).get(kind)):
                self._latest(item, end, when)

    def _start_of_manual_summary(self, item: Item) -> datetime.datetime | None:
        """Unless it binds nothing, or the file has a task before it."""
        start = moment(item.task.getStart())
        if word(item.task.getTaskMode()) != "MANUALLY_SCHEDULED" or start is None or start <= self._timing.start:
            return None
        return start if all((moment(each.task.getStart()) or start) >= start for each in item.tasks()) else None

    def _placed_by_hand(self, task: Any) -> str | None:
        if task.getExternalTask():
            return "tasks of other projects"
        if word(task.getTaskMode()) == "MANUALLY_SCHEDULED":
            return "manually scheduled tasks"
        if self._timing.defaults.getFileType() == "GAN" and not _follows_any(task):
            return "tasks without predecessors" if self._timing.date_of(task, "S").date() > self._timing.first else None
        return None

    def _latest(self, item: Item, end: str, when: datetime.datetime) -> None:
        self._each(item, end, when, "F", self.not_after)

    def _each(
        self, item: Item, end: str, when: datetime.datetime, wanted: str, limit: Callable[[Item, Exact], None]
    ) -> None:
        """Turn a limit on one `end` of a task or summary into limits on the `wanted` end of its tasks."""
        timing, network = self._timing, self._network
        tasks = (
            network.leading([item], end)
            if end != wanted
            else item.tasks()
            if end == "S"
            else network.last_tasks([item])
        )
        for task in tasks:
            hours = timing.hours(task)
            length = float(timing.duration(task) * hours.minutes) if end != wanted else 0
            limit(task, timing.time(hours.after(when, length if end == "S" else -length) if length else when, hours))

    def _not_before(self, item: Item, time: Exact) -> None:
        if time > self.release.get(item, self.now):
            self.release[item] = time
