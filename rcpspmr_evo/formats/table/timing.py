"""The file's calendar and unit of time, and what other programs say with dates."""

import datetime
import re
from contextlib import suppress

from ...errors import InputError, naming, quoted
from ...model.calendar import Calendar
from .columns import FIELDS, ROW_TYPES
from .dates import AmbiguousDate, is_serial
from .headers import key_of
from .kinds import Conventions
from .records import Record, Section
from .spans import DAY, UNIT_NAMES, unit_named

_LIMITS = {
    **dict.fromkeys(("startnoearlierthan", "startonorafter", "snet"), ("release",)),
    **dict.fromkeys(("finishnolaterthan", "finishonorbefore", "fnlt"), ("deadline",)),
    **dict.fromkeys(("finishnoearlierthan", "finishonorafter", "fnet"), ("least finish",)),
    **dict.fromkeys(("startnolaterthan", "startonorbefore", "snlt"), ("most start",)),
    **dict.fromkeys(("muststarton", "starton", "mandatorystart", "mso"), ("release", "most start")),
    **dict.fromkeys(("mustfinishon", "finishon", "mandatoryfinish", "mfo"), ("least finish", "deadline")),
    **dict.fromkeys(("assoonaspossible", "asap"), ()),
}


def settle_time(file: Conventions, sections: list[Section], records: list[Record]) -> None:
    tasks = [record for record in records if record.type == "activity"]
    file.calendar = _stated_calendar([r for r in records if r.type == "project"]) or _implied_calendar(file, tasks)
    named = [reader.unit for section in sections if (reader := section.readers.get("duration")) and reader.unit]
    if file.calendar is not None:
        file.unit = DAY
    elif named:
        file.unit = named[0]
    elif any(unit_named(cell) for cell in {record.cells.get("duration") for record in tasks}):
        file.unit = DAY
    if file.unit is not None:
        file.report.remark(f"time is in {'working days' if file.calendar else UNIT_NAMES[file.unit]}")
    for section in sections if file.unit is None else ():
        for column in filter(section.is_first, section.readers):
            section.readers[column].unit = None  # "rate (per hour)" then tells the unit of the bare durations
    for section in sections if file.unit is not None else ():
        _doubt_units(section, [record for record in tasks if record.section is section and "duration" in record.cells])
    for record in tasks:
        if "start" in record.cells:
            _note_planned_dates(record, file)
        if "duration" not in record.cells:
            _duration_from_dates(record, file)
        if key_of(str(record.cells.get("milestone"))).endswith(("summary", "phase", "heading", "levelofeffort")):
            record.cells["summary"] = "yes"
        if "constraint" in record.cells:
            _apply_constraint(record, file)
    _doubt_planned_dates(tasks, has_links=any(record.cells.keys() & {"after", "successors"} for record in records))


def _doubt_units(section: Section, tasks: list[Record]) -> None:
    """Where the file's unit of time is known, but perhaps not that of a bare duration."""
    title, unit = section.title("duration"), UNIT_NAMES[section.file.unit or DAY]
    if re.search(r"(?i)\b(years?|yrs?|quarters?|fortnights?|sprints?|shifts?|seconds?|secs?)\b", title):
        section.file.report.doubt(f"the unit of {quoted(title)} is not known, so its bare numbers are {unit}")
    elif section.file.calendar and re.search(r"(?i)calendar|elapsed", title):
        section.file.report.doubt(f"the times under {quoted(title)} count as working time")
    elif tasks and tasks[0].reader("duration").unit is None:
        units = {cell: unit_named(cell) for cell in {record.cells["duration"] for record in tasks}}
        if any(units.values()) and section.file.unit not in units.values():
            for record in tasks:
                if units[cell := record.cells["duration"]] is None and re.search("[1-9]", str(cell)):
                    record.doubt("duration", f"unlike others it has no unit, so it is in {unit}", "no unit")


def _note_planned_dates(record: Record, file: Conventions) -> None:
    for column in ("start", "finish"):
        with suppress(InputError):
            if (moment := file.dates.of(cell := record.cells.get(column))) is None:
                if re.fullmatch(r"\d{1,4}", str(cell).strip()):
                    record.planned[column] = int(str(cell))
                continue
            record.planned[column] = moment.date()
            if str(cell).endswith(" A") and "actual start" not in record.section.columns:
                record.doubt(column, f"the A marks work done; to keep it, add a column 'actual {column}'", "such an A")
            elif str(cell).endswith("*") and "constraint" not in record.section.columns:
                record.doubt(column, "the * marks a constraint; to keep it, add a release or a deadline", "such a *")


def _doubt_planned_dates(tasks: list[Record], *, has_links: bool) -> None:
    """They bind nothing, but may be all that shows an order."""
    dated = [record for record in tasks if "start" in record.cells and "actual start" not in record.cells]
    if not has_links and len({record.cells["start"] for record in dated}) > 1:
        dated[0].doubt("start", "planned starts bind nothing, and there are no links; to keep them, call it 'release'")


def _stated_calendar(rows: list[Record]) -> Calendar | None:
    """Rows of type calendar may add to the project's row."""
    values: dict = {}
    last = None
    for record in rows:
        if not record.cells.keys() & FIELDS[Calendar].keys():
            continue
        if "calendar" not in record.cells and not any(_has_date(row, "start") for row in rows):
            for column in record.cells.keys() & FIELDS[Calendar].keys():
                record.doubt(column, "this is taken as a note, since a calendar needs a date under start")
                del record.cells[column]
            continue
        last, given = record, record.values(Calendar)
        holidays = values.get("holidays", []) + given.pop("holidays", [])
        for name in given.keys() & values.keys():
            if given[name] != values[name]:
                record.mistake(name, "an earlier row gives the calendar another value")
        values |= given | {"holidays": holidays}
    if last is None:
        return None
    # After a mistake, any calendar spares the other dates a message each.
    return last.build(Calendar, values) or Calendar(datetime.date(1900, 1, 1))


def _has_date(record: Record, column: str) -> bool:
    try:
        return column in record.cells and bool(record.section.file.dates.day(record.cells[column]))
    except InputError as error:
        return isinstance(error, AmbiguousDate) or "no such date" in str(error)


def _implied_calendar(file: Conventions, tasks: list[Record]) -> Calendar | None:
    """Where dates must be understood and the table has no calendar, it begins with the earliest planned start."""
    started = [(record, column) for record in tasks for column in ("start", "actual start") if column in record.cells]
    if not started and "start" not in file.labelled:
        return None
    limits = {name for name, column in ROW_TYPES["activity"].items() if column.kind in ("morning", "evening")}
    limits = limits - {"due"} | {"constraint date"} | ({"due"} if any("late" in r.cells for r in tasks) else set())
    if not any(_is_dated(record, column) for record in tasks for column in record.cells.keys() & limits) and any(
        "duration" in record.section.columns for record in tasks
    ):
        return None
    days = [record.read(column, file.dates.day) for record, column in started if _is_dated(record, column)]
    if stated := file.labelled.get("start"):
        with naming(quoted(stated.label)):
            days.append(file.dates.day(stated.value))
    if not days:
        return None
    start = min(filter(None, days), default=datetime.date(1900, 1, 1))
    file.report.doubt(
        f"the calendar is taken to be Monday to Friday from the earliest start, {start}; "
        "for another, add a row of type project with start, days and holidays"
    )
    return Calendar(start)


def _is_dated(record: Record, column: str) -> bool:
    try:
        cell = record.cells[column]
        return record.section.file.dates.of(cell) is not None or is_serial(cell)
    except InputError:
        return True


def _duration_from_dates(record: Record, file: Conventions) -> None:
    cells = record.cells
    if key_of(str(cells.get("milestone"))).endswith(("milestone", "yes", "true")):
        cells["duration"] = 0
    elif file.calendar and "duration" not in record.section.columns and {"start", "finish"} <= cells.keys():
        start, finish = record.read("start", file.dates.day), record.read("finish", file.dates.day)
        if start and finish:
            began = record.reader("").moment(file.dates.of(cells["start"]) or start, evening=False)
            ended = record.reader("").moment(file.dates.of(cells["finish"]) or finish, evening=True)
            cells["duration"] = _time(file, ended, evening=True) - _time(file, began, evening=False)
            if file.calendar.evening(finish) == file.calendar.morning(start):
                record.doubt("start", "it lies on days off, so it takes no time", "only days off")
            file.report.remark("durations are the working days from start to finish")


def _apply_constraint(record: Record, file: Conventions) -> None:
    """As a release and a deadline, which for a limit on the other end depend on the duration."""
    constraint, cell = record.cells.pop("constraint"), record.cells.pop("constraint date", None)
    limits = _LIMITS.get(key_of(str(constraint)))
    if limits == ():
        return
    with suppress(InputError):  # a mistake in the duration is reported where that is read
        if limits and file.calendar and cell and "duration" in record.cells:
            day, duration = file.dates.day(cell), record.parse("duration")
            for limit in limits:
                column, value = {
                    "most start": ("deadline", max(0, file.calendar.morning(day) + duration)),
                    "least finish": ("release", max(0, file.calendar.evening(day) - duration)),
                }.get(limit, (limit, day))
                if column in record.cells:
                    value = tighter(file, column, record.parse(column), value)
                record.cells[column] = value
            return
    record.doubt("constraint", f"{quoted(constraint)} is not carried over", "a constraint that is not carried over")


def tighter(file: Conventions, column: str, *limits: float | datetime.date) -> float | datetime.date:
    """The latest of several releases, or the earliest of several deadlines."""
    pick = max if column == "release" else min
    return pick(limits, key=lambda limit: _time(file, limit, evening=column != "release"))


def _time(file: Conventions, moment: float | datetime.date, *, evening: bool) -> float:
    if not isinstance(moment, datetime.date):
        return moment
    assert file.calendar is not None
    return file.calendar.evening(moment) if evening else file.calendar.morning(moment)
