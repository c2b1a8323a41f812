"""One project of a file as an instance."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError, naming, quoted, unknown
from ...model.instance import Activity, Instance, Mode, Route
from ...model.numbers import exact, plain
from ..contents import contents
from . import ganttproject
from .conventions import CALENDAR, HEADINGS
from .costs import Costing, Price
from .dates import Dates, has_begun
from .java import java, minutes, mpxj
from .links import Network
from .notes import Notes
from .outline import Item, outline_of
from .resources import Staffing, ids_of
from .timing import Timing, work_assignments

_LATE = 100
"""A day past a deadline weighs as much as this many days of the project."""
_TOOLS = {
    "MPP": "MS Project",
    "MSPDI": "MS Project XML",
    "XER": "Primavera XER",
    "PMXML": "Primavera XML",
    "GAN": "GanttProject",
}


def read(path: Path, name: str, overhead: float | None, wanted: str | None, notes: Notes) -> tuple[Instance, str]:
    projects = _projects_in(path)
    project = _chosen(projects, wanted, notes)
    if len(projects) > 1:
        name = _label(project, projects)
    if (tool := project.getProjectProperties().getFileType()) == "GAN":
        ganttproject.complete(project, path, notes)
    instance = _Translation(project, name, notes).instance(overhead)
    first = instance.calendar and instance.calendar.date(0)
    return instance, f"Read {contents(instance)}, from {_TOOLS.get(tool, tool)}. Time is in working days from {first}."


def _projects_in(path: Path) -> list[Any]:
    try:
        proxy = mpxj("reader.UniversalProjectReader")().getProjectReaderProxy(str(path))
        reader = proxy and proxy.getProjectReader()
        if hasattr(reader, "setLinkCrossProjectRelations"):
            reader.setLinkCrossProjectRelations(True)
        if isinstance(reader, mpxj("primavera.PrimaveraXERFileReader")):
            reader.setCharset(mpxj("common.CharsetHelper").UTF8)
        projects = [project for project in (proxy.readAll() if proxy else ()) if project is not None]
    except java("lang.Throwable") as error:
        cause = error
        while cause.getCause() is not None:
            cause = cause.getCause()
        said = " ".join(str(cause.getMessage() or cause.getClass().getSimpleName()).split())[:200]
        raise InputError(f"this project file is damaged, cut off or protected by a password: {said}") from None
    if not projects:
        raise InputError("this holds no project of MS Project, Primavera or GanttProject")
    return projects


def _label(project: Any, projects: list[Any]) -> str:
    properties = project.getProjectProperties()
    return properties.getProjectID() or properties.getName() or f"project {projects.index(project) + 1}"


def _chosen(projects: list[Any], wanted: str | None, notes: Notes) -> Any:
    labels = [_label(project, projects) for project in projects]
    if wanted is not None:
        names = [project.getProjectProperties().getName() or "" for project in projects]
        for known in (labels, names, [str(number) for number in range(1, len(projects) + 1)]):
            fitting = [
                p for p, each in zip(projects, known, strict=True) if each.casefold() == wanted.strip().casefold()
            ]
            if len(fitting) == 1:
                return fitting[0]
        raise InputError(f"{unknown('project', wanted, [])}; the file has {', '.join(map(quoted, labels[:40]))}")

    def size(project: Any) -> tuple[int, ...]:
        tasks = sum(not task.getSummary() for task in project.getTasks())
        exported = project.getProjectProperties().getExportFlag()  # the others are baselines, or only linked to
        return bool(tasks and exported), tasks + project.getRelations().size() + project.getResourceAssignments().size()

    largest = max(projects, key=size)
    if len(projects) > 1:
        others = ", ".join(quoted(label) for label in labels[:40] if label != _label(largest, projects))
        label = quoted(_label(largest, projects))
        notes.add(
            f"of the file's {len(projects)} projects the largest is read, {label}; --project chooses another: {others}"
        )
    return largest


class _Translation:
    def __init__(self, project: Any, name: str, notes: Notes) -> None:
        self._name, self._notes = name, notes
        self._root = root = outline_of(project, name, notes)
        tasks, ids = root.tasks(), ids_of(project)
        self._timing = timing = Timing(project, tasks, notes)
        self._network = Network(root, timing, has_begun, notes)
        self._dates = Dates(root, timing, self._network, notes)
        self._staffing, self._costing = Staffing(ids, tasks, timing, notes), Costing(ids, timing, notes)
        for item, time in self._staffing.needed_by.items():
            self._dates.not_after(item, time)
        self._of_summaries: dict[Item, list[Price]] = defaultdict(list)
        for item in root.walk():
            if item.task is not None:
                self._note_the_rest(item)
            own_costs = item.task is not None and not item.is_task and not timing.primavera  # a WBS only sums up
            if own_costs and any(price := self._costing.price(item, 0)):
                for task in self._network.leading([item], "S"):
                    self._of_summaries[task].append(price)
        for error in project.getIgnoredErrors():
            notes.add("MPXJ skipped what it could not read", str(error.getMessage())[:200])

    def instance(self, overhead: float | None) -> Instance:
        timing, dates = self._timing, self._dates
        instance = Instance(
            name=self._name,
            overhead=1,
            calendar=timing.calendar,
            now=timing.shown(dates.now) if dates.now > 0 else None,
            resources=self._staffing.resources,
            materials=list(self._costing.materials.values()),
            activities=self._activities([self._root], (), 0),
        )
        if overhead is None:
            overhead = _time_above_all(instance)
            self._notes.add(
                f"the file puts no price on time, so a day counts {overhead} and the shortest plan wins; "
                "give its real cost with --overhead"
            )
        if not dates.due:
            return dataclasses.replace(instance, overhead=overhead)
        late = plain(_LATE * exact(overhead or 1))
        for item in dates.due:
            self._notes.add(f"deadlines and latest dates are kept if they can be; a day late counts {late}", item.id)
        return dataclasses.replace(instance, overhead=overhead, activities=self._activities([self._root], (), late))

    def _activities(self, items: Sequence[Item], headings: tuple[str, ...], late: float) -> list[Activity]:
        found = []
        for item in items:
            if item.children:
                found += self._activities(item.children, (*headings, *self._heading(item)), late)
                continue
            with naming(f"task {quoted(item.id)}"):
                common = {
                    "name": item.name,
                    "note": item.task and item.task.getNotes(),
                    "heading": HEADINGS.join(headings),
                    "after": list(dict.fromkeys(self._network.after[item])),
                }
                own = self._work(item, late) if item.is_task else {}
            routes = [
                Route(name, self._activities(on_it[0].children or on_it if len(on_it) == 1 else on_it, (), late))
                for name, on_it in item.routes.items()
            ]
            found.append(Activity(item.id, routes=routes, **common, **own))
        return found

    def _heading(self, item: Item) -> list[str]:
        """The row that stands for the whole project is none."""
        whole = item is self._root or (
            self._root.children == [item] and (self._timing.primavera or item.task.getID() == 0)
        )
        return [] if whole else [item.name or "summary"]

    def _work(self, item: Item, late: float) -> dict[str, Any]:
        if item.task is None:
            return {"modes": [Mode(duration=0)]}
        timing, dates = self._timing, self._dates
        days, actual, demands = timing.duration(item), dates.actual(item), dict(self._staffing.demands[item])
        # Work that has begun is paid by the day, and its cost is known whatever time it took.
        own = self._costing.price(item, 0 if actual else days)
        prices, materials = [own, *self._of_summaries[item]], defaultdict[str, float](float)
        for name, amount in (used for price in prices for used in price.materials.items()):
            materials[name] += amount
        lump = round(sum(price.lump for price in prices), 2)
        resource = next((name for name in demands if not name.startswith(CALENDAR)), None)
        uses = {name: left for name, units in demands.items() if (left := units - (name == resource))}
        release, due = dates.release.get(item), dates.due.get(item)
        return {
            "modes": [Mode(resource, duration=plain(days), rate=own.rate, cost=max(lump, 0), uses=uses)],
            "materials": materials,
            "payment": max(-lump, 0),
            "release": None if release is None else timing.shown(release),
            "due": None if due is None else timing.shown(max(due, 0), evening=True),
            "late": 0 if due is None else late,
            "actual": actual,
        }

    def _note_the_rest(self, item: Item) -> None:
        task, open_task = item.task, item.is_task and not has_begun(item)
        left_out = {
            "resources assigned to summary tasks are paid, but not held": not item.is_task and work_assignments(task),
            "split tasks are scheduled in one stretch": open_task and len(task.getWorkSplits() or ()) > 1,
            "levelling delays are dropped, since the plan is levelled afresh": open_task
            and minutes(task.getLevelingDelay(), self._timing.defaults),
            "levelling priorities are not used": open_task
            and not self._timing.primavera
            and task.getPriority() is not None
            and task.getPriority().getValue() != 500,
            "inserted projects are read as one task each": item.is_task
            and task.getSubprojectFile()
            and not task.getExternalTask(),
            "expected finish dates are not used": open_task and task.getExpectedFinish(),
            "tasks without a duration are read as milestones": open_task and task.getDuration() is None,
        }
        for text in (text for text, applies in left_out.items() if applies):
            self._notes.add(text, item.id or item.name)


def _time_above_all(instance: Instance) -> int:
    """A price of a day at which no choice of routes can save enough to make the project longer."""
    price = {material.id: material.price for material in instance.materials}
    on_routes = {a.id for a in instance.walk() if a.modes} - {activity.id for activity in instance.activities}
    at_stake = sum(
        a.modes[0].rate * a.modes[0].duration
        + a.modes[0].cost
        + a.payment
        + sum(price[name] * amount for name, amount in a.materials.items())
        for a in instance.walk()
        if a.id in on_routes
    )
    times = [
        time for a in instance.walk() for time in (*(m.duration for m in a.modes), *(link.lag for link in a.after))
    ]
    steps_a_day = min(math.lcm(*(exact(time).denominator for time in times)), 480)
    return 10 ** math.ceil(math.log10(at_stake * steps_a_day + 1))
