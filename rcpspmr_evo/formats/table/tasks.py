"""The rows of each activity, and what they say about it."""

import dataclasses
import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, quoted
from ...input_limits import MAX_ACTIVITIES
from ...model.instance import Activity, Actual, Mode, Predecessor
from ...model.numbers import exact, plain
from .columns import FIELDS, held_by
from .kinds import prose_of
from .names import folded
from .records import Record
from .supplies import Crew, Supplies

_MODE_COLUMNS = FIELDS[Mode].keys()
_EFFORT = re.compile(r"(?i)effort|^work\b|\b(man|person)\b")


@dataclass(eq=False, slots=True)
class Task:
    """An activity or a heading, while it is being read."""

    id: str
    rows: list[Record]
    values: dict[str, Any] = field(default_factory=dict)
    links: list[Predecessor] = field(default_factory=list)
    home: tuple[str, str] | None = None  # its flexible activity and route
    children: list["Task"] = field(default_factory=list)  # if it is a heading
    assigned: list[Record] = field(default_factory=list)  # its rows in a table of assignments

    def agreed(self, column: str, read: Callable[[Record, str], Any]) -> Any:
        """A value of the activity itself may stand in any of its rows, or the same in several."""
        value = first = None
        for record in self.rows:
            if column in record.cells and (given := read(record, column)) is not None:
                if first is None:
                    value, first = given, record
                elif given != value and not (isinstance(given, str) and folded(given) == folded(str(value))):
                    hint = "; amounts of one mode go in the column 'mode materials'" if column == "materials" else ""
                    record.mistake(column, f"activity {quoted(self.id)} has another value in {first.place}{hint}")
        return value

    def has(self, *columns: str) -> bool:
        return any(column in record.cells for record in self.rows for column in columns)


def tasks_of(records: list[Record]) -> dict[str, Task]:
    """Rows with one id are one activity. A further mode may leave the id out, as merged cells do."""
    tasks: dict[str, Task] = {}
    task = None
    for record in records:
        cells, columns = record.cells, record.section.columns
        if record.type != "activity":
            task = None
        elif "id" in cells:
            if (name := record.text("id")) is None:
                continue
            is_name = "name" in columns and columns.get("id") == columns["name"]
            if name in tasks and is_name and "level" not in columns:
                record.doubt("id", f"{tasks[name].rows[0].place} has this name too; links mean that row", "such names")
                name = f"{name} ({record.place})"
            if is_name and name == prose_of(cells["name"]):
                del cells["name"]
            task = tasks.get(name) or tasks.setdefault(name, Task(name, []))
            _add_row(task, record)
        elif task is not None and cells.keys() - {"name", "note"} <= _MODE_COLUMNS and cells.keys() & _MODE_COLUMNS:
            _add_row(task, record)
        elif cells.keys() <= {"name", "note", "outline number", "outline level"}:
            record.section.file.report.remark("rows with nothing but a name are left out")
        else:
            record.mistake("id", "the activity needs an id")
    if len(tasks) > MAX_ACTIVITIES:
        raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")
    return tasks


def _add_row(task: Task, record: Record) -> None:
    named = next((row for row in task.rows if "name" in row.cells), None) if "name" in record.cells else None
    if named and folded(first := str(named.cells["name"])) != folded(second := str(record.cells["name"])):
        both = f"the id {quoted(task.id)} is {quoted(first.strip())} in {named.place} and {quoted(second.strip())} here"
        if "level" not in record.cells or record.cells["level"] == named.cells.get("level"):
            record.mistake("id", f"{both}; give each task its own id, or the ways of doing one task the same name")
            return
        record.doubt("id", f"{both}; they are read as two ways of doing one task", "two names for one id")
    task.rows.append(record)


def read_values(task: Task, supplies: Supplies) -> None:
    """The fields of the activity itself, but for its links."""
    given = {column for record in task.rows for column in record.cells}
    for column in given.intersection(FIELDS[Activity]) - {"id", "after"}:
        declared = FIELDS[Activity][column]
        if declared.kind == "prose":
            texts = list(dict.fromkeys(filter(None, (record.value(column) for record in task.rows))))
            value = "\n".join(texts if column == "note" else texts[:1]) or None
        elif declared.kind == "amounts":
            value = task.agreed(column, lambda record, column: record.amounts(column, "material", supplies.materials))
        else:
            value = task.agreed(column, Record.value)
        if value is not None:
            task.values[declared.name] = value
    for held in held_by(Activity, "object"):
        if columns := given.intersection(FIELDS[held.holds]):
            values = {FIELDS[held.holds][column].name: task.agreed(column, Record.value) for column in columns}
            if held.holds is Actual:
                _complete_actual(task, values, supplies)
            task.values[held.name] = task.rows[0].build(held.holds, values)


def _complete_actual(task: Task, values: dict[str, Any], supplies: Supplies) -> None:
    """Work that has begun, and has no finish yet, is expected to take its duration."""
    record, calendar = task.rows[0], task.rows[0].section.file.calendar
    if values.get("resource"):
        values["resource"] = supplies.resources.find(values["resource"]) or values["resource"]
    if "finish" not in values and (start := values.get("start")) is not None and len(task.rows) == 1:
        start = calendar.morning(start) if calendar and not isinstance(start, int | float) else start
        values["finish"] = max(0, plain(exact(start) + exact(record.value("duration") or 0)))
        record.doubt("actual finish", "it is empty, so the task is expected to take its duration", "no actual finish")


def modes_of(task: Task, supplies: Supplies, *, cost_includes_rates: bool) -> list[Mode]:
    modes: dict[tuple[str | None, str], tuple[Mode, Record]] = {}
    for record in task.rows:
        if not record.cells.keys() & _MODE_COLUMNS:
            continue
        if "duration" not in record.cells:
            record.mistake("duration", f"this way of doing {quoted(task.id)} needs a duration")
        values = record.values(Mode, "resource", "uses", "mode materials")
        for crew in supplies.crews(record):
            for assignment in task.assigned if "resource" not in record.cells else ():
                more = supplies.crews(assignment)[0]
                crew = Crew(crew.units | more.units, crew.materials | more.materials)
            if sum(crew.units.values()) > 1 and _EFFORT.search(record.section.title("duration")):
                record.doubt("duration", "this effort is taken as the duration, though several share it", "such effort")
            own = values | _holdings(record, crew, supplies)
            if supplies.rates and "rate" not in own and not (cost_includes_rates and own.get("cost")):
                own["rate"] = _rate_of(own, supplies)
            if (mode := record.build(Mode, own)) is None:
                continue
            if (way := (mode.resource, mode.level)) in modes and "level" not in record.cells and len(crew.units) > 1:
                mode = dataclasses.replace(mode, level=" + ".join(crew.units))
                way = mode.resource, mode.level
            if way in modes:
                cause = f"activity {quoted(task.id)} has this resource and level in {modes[way][1].place} too"
                record.mistake("level", f"{cause}; give another level, or another id")
            modes[way] = mode, record
    return [mode for mode, _ in modes.values()]


def _holdings(record: Record, crew: Crew, supplies: Supplies) -> dict[str, Any]:
    """The first of several people is the mode's resource, and it uses the others."""
    resource = next((name for name, units in crew.units.items() if units), None)
    uses = {name: rest for name, units in crew.units.items() if (rest := units - (name == resource))}
    for name, units in record.amounts("uses", "resource", supplies.resources).items():
        uses[name] = uses.get(name, 0) + units
    materials = crew.materials | record.amounts("mode materials", "material", supplies.materials)
    return {"resource": resource, "uses": uses, "materials": materials}


def _rate_of(mode: dict[str, Any], supplies: Supplies) -> float:
    held = Counter(mode["uses"]) + Counter([mode["resource"]])
    return plain(sum(exact(supplies.rates.get(name, 0)) * units for name, units in held.items()))


def costs_include_rates(tasks: list[Task], supplies: Supplies) -> bool:
    """Planning programs export as `Cost` what a task's people cost, which must not be paid twice."""
    dearer = []
    for record in (task.rows[0] for task in tasks if supplies.rates and task.has("cost")):
        if record.section.title("cost").casefold() == "cost" and not record.section.columns.keys() & {"rate", "type"}:
            rate = _rate_of(_holdings(record, supplies.crews(record)[0], supplies), supplies)
            cost, wages = record.value("cost") or 0, rate * (record.value("duration") or 0)
            if cost and math.isclose(cost, wages, rel_tol=1e-3):
                record.doubt("cost", "costs already hold the resources' rates, so those are not added again")
                return True
            if cost > wages > 0:
                dearer.append(record)
    for record in dearer[:1]:
        record.doubt("cost", "the resources' rates are paid on top of this; if they should be, call it 'fixed cost'")
    return False
