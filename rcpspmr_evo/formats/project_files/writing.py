"""A plan as MS Project XML. Each task may start no earlier than we have it, so it opens on our dates."""

import dataclasses
import datetime
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError, quoted
from ...model.calendar import Calendar
from ...model.instance import Activity, Instance, Mode, Predecessor
from ...model.result import Result, ScheduledActivity
from .conventions import CALENDAR, HEADINGS, ID_FIELD, percent_of_a_unit
from .export_links import task_links
from .export_resources import HOURS, add_calendar, add_material, add_resource, clock_time, daily_rates
from .java import duration_of, java, mpxj, to_java
from .notes import Notes

_NOTHING = 1e-12  # is written as 0, whereas MPXJ leaves a true 0 out, and its scheduler then refuses the file
_TYPES = {"FS": "FINISH_START", "SS": "START_START", "FF": "FINISH_FINISH", "SF": "START_FINISH"}


def write(instance: Instance, result: Result, path: Path, notes: Notes) -> None:
    if instance.calendar is None:
        today = datetime.date.today()
        monday = today + datetime.timedelta(days=-today.weekday() % 7)
        notes.add(f"the project has no calendar, so in MS Project it starts on {monday} and works Monday to Friday")
        instance = dataclasses.replace(instance, calendar=Calendar(monday))
    export = _Export(instance, result)
    for name, links in task_links(instance, result, notes).items():
        for link in links.values():
            relation = mpxj("Relation$Builder")().predecessorTask(export.tasks[link.id]).lag(export.lag(link, name))
            export.tasks[name].addPredecessor(relation.type(mpxj("RelationType").valueOf(_TYPES[link.type])))
    mpxj("mspdi.MSPDIWriter")().write(export.project, str(path))


class _Export:
    def __init__(self, instance: Instance, result: Result) -> None:
        assert instance.calendar is not None
        self._instance, self._result, self._calendar = instance, result, instance.calendar
        self._rows = {row.activity: row for row in result.schedule}
        self._modes = {a.id: _mode(a, self._rows.get(a.id)) for a in instance.walk(result.routes) if a.modes}
        self.project = project = mpxj("ProjectFile")()
        self._set_properties()
        self._rates = daily_rates(list(self._modes.values()))
        self._resources = {
            each.id: (each, add_resource(project, instance, each, self._rates.get(each.id, 0)))
            for each in instance.resources
        }
        self._materials = {
            each.id: (each, add_material(project, each.name or each.id, each.price)) for each in instance.materials
        }
        self.tasks: dict[str, Any] = {}
        self._summaries: dict[tuple[str, ...], Any] = {(): project}
        self._add_network(instance.activities, ())
        project.getTasks().synchronizeTaskIDToHierarchy()
        for summary in reversed([summary for path, summary in self._summaries.items() if path]):
            summary.setStart(min((task.getStart() for task in summary.getChildTasks()), key=str))
            summary.setFinish(max((task.getFinish() for task in summary.getChildTasks()), key=str))
            summary.setDuration(
                project.getDefaultCalendar().getWork(summary.getStart(), summary.getFinish(), mpxj("TimeUnit").DAYS)
            )

    def lag(self, link: Predecessor, successor: str) -> Any:
        """MS Project counts it on the successor's own calendar."""
        if not link.lag or (calendar := self.tasks[successor].getCalendar()) is None:
            return _days(link.lag)
        row = self._rows[link.id]
        begin = row.start if link.type[0] == "S" else row.finish
        ends = (self._at(max(time, 0)) for time in sorted([begin, begin + link.lag]))
        return _days(math.copysign(calendar.getWork(*ends, mpxj("TimeUnit").HOURS).getDuration() / HOURS, link.lag))

    def _set_properties(self) -> None:
        project, calendar, instance = self.project, self._calendar, self._instance
        project.setDefaultCalendar(add_calendar(project, "Standard", calendar.days, calendar.holidays))
        project.getCustomFields().getOrCreate(mpxj("TaskField").TEXT30).setAlias(ID_FIELD)
        properties = project.getProjectProperties()
        properties.setProjectTitle(instance.name)
        properties.setStartDate(self._at(0))
        properties.setFinishDate(self._at(self._result.makespan or 0, evening=True))
        properties.setMinutesPerWeek(java("lang.Integer")(len(calendar.days) * HOURS * 60))
        properties.setNewTasksAreManual(False)
        properties.setHonorConstraints(True)
        self._now = max(instance.morning(instance.now or 0), 0)
        if self._now:
            properties.setStatusDate(self._at(self._now, evening=True))

    def _add_network(self, network: Sequence[Activity], outer: tuple[str, ...]) -> None:
        for activity in network:
            path = (*outer, *(activity.heading.split(HEADINGS) if activity.heading else ()))
            if activity.modes:
                self._add_task(activity, self._summary(path).addTask())
            for route in activity.routes:
                if route.id == self._result.routes[activity.id]:
                    title = f"{activity.name or activity.id} ({route.name or route.id})"
                    self._add_network(route.activities, (*path, title))

    def _summary(self, path: tuple[str, ...]) -> Any:
        if path not in self._summaries:
            self._summaries[path] = summary = self._summary(path[:-1]).addTask()
            summary.setName(path[-1])
        return self._summaries[path]

    def _add_task(self, activity: Activity, task: Any) -> None:
        row, mode, instance = self._rows[activity.id], self._modes[activity.id], self._instance
        self.tasks[activity.id] = task
        worked = sum(end - begin for begin, end in row.parts or [(row.start, row.finish)])
        released = activity.release is not None and instance.morning(activity.release) == row.start
        start = self._at(row.start, evening=not worked and not released)
        finish = self._at(row.finish, evening=True) if worked else start
        task.setName(activity.name or activity.id)
        task.setText(30, activity.id)
        task.setNotes(activity.note or "")
        task.setMilestone(not worked)
        task.setType(mpxj("TaskType").FIXED_UNITS)
        task.setEffortDriven(False)
        task.setDuration(_days(worked))
        task.setStart(start)
        task.setFinish(finish)
        task.setConstraintType(mpxj("ConstraintType").START_NO_EARLIER_THAN)
        task.setConstraintDate(start)
        if limits := [instance.evening(each) for each in (activity.deadline, activity.due) if each is not None]:
            task.setDeadline(self._at(max(min(limits), 0), evening=True))
        if row.parts and not self._pauses_as_ms_project_would(activity, row):
            task.setTaskMode(mpxj("TaskMode").MANUALLY_SCHEDULED)
        done = _done(row, self._now) if activity.actual else 0
        _set_progress(task, "Duration", worked, done, begun=activity.actual is not None)
        task.setPercentageComplete(_number(100 * done / worked if worked else 100 * (activity.actual is not None)))
        self._assign(activity, task, mode, worked, done)

    def _assign(self, activity: Activity, task: Any, mode: Mode, worked: float, done: float) -> None:
        total = fixed = mode.rate * worked + mode.cost
        for name, units in mode.demands.items():
            resource, added = self._resources[name]
            if name.startswith(CALENDAR):
                task.setCalendar(added)
                continue
            share, cost = units * percent_of_a_unit(resource) / 100, self._rates.get(name, 0) * units * worked
            assignment = _assignment(task, added, share, worked * share * HOURS, cost)
            _set_progress(assignment, "Work", worked * share, done * share, begun=activity.actual is not None)
            fixed -= cost
        for name, amount in (Counter(activity.materials) + Counter(mode.materials)).items():
            material, added = self._materials[name]
            _assignment(task, added, amount, amount, material.price * amount)
            total += material.price * amount
        task.setFixedCost(_number(round(fixed, 2)))
        task.setCost(_number(round(total, 2)))

    def _pauses_as_ms_project_would(self, activity: Activity, row: ScheduledActivity) -> bool:
        """It works each assignment by its own calendar, and ours here close only for whole days."""
        held = [self._resources[name][0] for name in self._modes[activity.id].demands]
        closing = [r for r in held if r.days is not None or any(not period.capacity for period in r.availability)]
        inner = [end for part in row.parts or () for end in part][1:-1]
        return activity.interrupt == "breaks" and len(closing) == 1 and all(end == int(end) for end in inner)

    def _at(self, time: float, *, evening: bool = False) -> Any:
        return to_java(clock_time(self._calendar, time, evening=evening))


def _mode(activity: Activity, row: ScheduledActivity | None) -> Mode:
    if row is None or (mode := activity.mode(row.resource, row.level)) is None:
        raise InputError(f"the result is not one of this project: it does not fit {quoted(activity.id)}")
    return mode


def _done(row: ScheduledActivity, now: float) -> float:
    """Without a `now`, work with an `actual` counts as finished."""
    return sum(max(min(end, now or end) - begin, 0) for begin, end in row.parts or [(row.start, row.finish)])


def _set_progress(target: Any, kind: str, whole: float, done: float, *, begun: bool) -> None:
    """Of a task's Duration or an assignment's Work."""
    getattr(target, f"setRemaining{kind}")(_days(whole - done, _NOTHING))
    getattr(target, f"setActual{kind}")(_days(done, _NOTHING))
    if begun:
        target.setActualStart(target.getStart())
        if done >= whole:
            target.setActualFinish(target.getFinish())


def _assignment(task: Any, resource: Any, units: float, hours: float, cost: float) -> Any:
    assignment = task.addResourceAssignment(resource)
    assignment.setUnits(_number(units * 100))
    assignment.setWork(duration_of(hours or _NOTHING, "HOURS"))
    assignment.setRemainingWork(assignment.getWork())
    assignment.setActualWork(_days(0, _NOTHING))
    assignment.setStart(task.getStart())
    assignment.setFinish(task.getFinish())
    assignment.setCost(_number(round(cost, 2)))
    return assignment


def _days(time: float, least: float = 0) -> Any:
    return duration_of(round(time * HOURS * 60) / (HOURS * 60) or least, "DAYS")


def _number(value: float) -> Any:
    return java("lang.Double")(float(value))
