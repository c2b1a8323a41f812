"""Rows that read well, but look as if something else was meant."""

import datetime
import math
import re
from contextlib import suppress
from itertools import accumulate, takewhile

from ...errors import InputError, quoted
from ...model.calendar import Calendar
from .headers import OWN_HEADERS, key_of
from .records import Record
from .tasks import Task

_MOST_UNDER_A_HEADING = 60
_OUTLINE = {"outline level", "outline number", "part of", "summary"}


def doubt_unmarked_headings(tasks: list[Task]) -> None:
    """A list that is copied out of a planning program keeps its summary rows, and loses its outline."""
    for index, task in enumerate(tasks):
        if task.children or task.has("resource") or task.rows[0].section.columns.keys() & _OUTLINE:
            continue
        if _looks_like_a_heading(task, tasks[index + 1 : index + 1 + _MOST_UNDER_A_HEADING]):
            cause = "this looks like a summary row, but is scheduled as work; a column 'outline level' settles it"
            task.rows[0].doubt("duration", cause, "the look of a summary")


def _looks_like_a_heading(task: Task, below: list[Task]) -> bool:
    """Nothing under a heading follows that heading."""
    rows = (other.rows[0] for other in takewhile(lambda other: all(x.id != task.id for x in other.links), below))
    record, first = task.rows[0], next(rows, None)
    if first is None:
        return False
    label, next_label = (str(row.cells.get("name", row.cells["id"])) for row in (record, first))
    if task.id == "0" and not task.links and _duration(record) > max(_duration(other.rows[0]) for other in below):
        return all(link.id != "0" for other in below for link in other.links)  # MS Project's row for the project
    in_capitals = re.search(r"[A-Z]{4}.", label) and label.isupper() and not next_label.isupper()
    set_off, staffed = in_capitals or _margin(next_label) > _margin(label), "resource" in first.cells
    together = "start" in record.planned and record.planned["start"] == first.planned.get("start")
    if not (set_off or staffed or together) or not (duration := _duration(record)):
        return False
    if set_off or (together and staffed):
        return duration >= _duration(first)
    if together:
        return "finish" in record.planned and any(row.planned.get("finish") == record.planned["finish"] for row in rows)
    return any(math.isclose(duration - _duration(first), total) for total in accumulate(map(_duration, rows)))


def _margin(label: str) -> int:
    return len(label) - len(label.lstrip(" \t\xa0-*>\N{BULLET}\N{EN DASH}"))


def _duration(record: Record) -> float:
    with suppress(InputError, KeyError):  # reported where the cell is read
        return record.parse("duration")
    return 0


def doubt_late_starts(work: list[Task], held: dict[Task, set[str]]) -> None:
    """A delivery, or a task that was dragged to its date, shows its limit only by its planned start."""
    spans = planned_spans(work) if any(task.links for task in work) else {}
    first = min((span["S"] for span in spans.values()), default=0)
    freed = {(name, math.ceil(spans[t.id]["F"])) for t in work if t.id in spans for name in held.get(t, ())}
    # A date does not show the time of day, which matters once some work takes part of a day.
    leeway = any(_days(task, _duration(task.rows[0])) % 1 for task in work if task.id in spans)
    for task in work:
        if task.values.keys() & {"release", "actual"} or not spans.keys() >= {task.id, *(x.id for x in task.links)}:
            continue
        own, record = spans[task.id], task.rows[0]
        waits = (own[x.type[1]] - spans[x.id][x.type[0]] - _days(task, x.lag) for x in task.links)
        levelled = any((name, own["S"] + day) in freed for name in held.get(task, ()) for day in range(1 + leeway))
        # What takes no time lies at either end of its day.
        if min([own["S"] - first, *waits]) > (leeway or not _duration(record)) and not levelled:
            start = record.planned["start"]
            cause = f"no link makes it wait until {start}, so it may start sooner; to hold it, give it a 'release'"
            record.doubt("start", cause, "such a start")


def planned_spans(work: list[Task]) -> dict[str, dict[str, float]]:
    """By id: the planned start and finish in working days, under S and F."""
    spans = {}
    calendar = work[0].rows[0].section.file.calendar or Calendar(datetime.date.min)
    for task in (task for task in work if task.rows[0].planned):
        record = task.rows[0]
        length = _days(task, _duration(record))
        start, finish = record.planned.get("start"), record.planned.get("finish")
        if isinstance(start, datetime.date):
            begin = calendar.morning(start)
            end = calendar.evening(finish) if isinstance(finish, datetime.date) else begin + (length or 1)
            spans[task.id] = {"S": begin, "F": end}
        elif start is not None:
            spans[task.id] = {"S": _days(task, start), "F": _days(task, start) + length}
    return spans


def _days(task: Task, time: float) -> float:
    return float(time * (task.rows[0].section.file.unit or 1))


def doubt_repeated_ids(work: list[Task]) -> None:
    """Other programs repeat a task for each person on it, or use one name in several phases."""
    for task in work:
        record = task.rows[-1]
        if len(task.rows) == 1:
            continue
        is_foreign = not record.section.columns.keys() & {"type", "level", "part of"} and any(
            key and key not in OWN_HEADERS for key in map(key_of, record.section.header)
        )
        if is_foreign or record.section.sheet != task.rows[0].section.sheet:
            cause = (
                f"this and {task.rows[0].place} are read as ways of doing {quoted(task.id)}, of which ONE is done; "
                "give two tasks two ids, and put people who work together in one cell"
            )
            record.doubt("id", cause, "an id of an earlier row")
