"""Rows that read well, but look as if something else was meant."""

import math
import re
from contextlib import suppress
from itertools import accumulate, takewhile

from ...errors import InputError, quoted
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
    in_capitals = re.search(r"[A-Z]{4}", label) and label.isupper() and not next_label.isupper()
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


def doubt_late_starts(work: list[Task]) -> None:
    """A delivery, or a task that was dragged to its date, shows its limit only by its planned start."""
    starts = {task: task.rows[0].planned["start"] for task in work if "start" in task.rows[0].planned}
    first = min(starts.values(), default=None)
    for task, start in starts.items() if any(task.links for task in work) else ():
        if start != first and not task.links and not task.values.keys() & {"release", "actual"}:
            cause = f"no link makes it wait until {start}, so it may start at once; to hold it, give it a 'release'"
            task.rows[0].doubt("start", cause, "such a start")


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
