"""Rows that a column `Active` switches off, as MS Project's does."""

from collections.abc import Collection

from ...errors import quoted
from ...model.instance import Predecessor
from .records import Record
from .suspicions import planned_spans
from .tasks import Task

_OFF = ("no", "n", "false", "0", "inactive", "nein", "non", "falsch")
_ON = ("yes", "y", "true", "1", "active", "x", "ja", "oui", "sí", "wahr")


def _is_off(record: Record) -> bool:
    word = str(record.cells.get("active", "yes")).strip().casefold()
    if word not in _OFF + _ON:
        record.doubt("active", "this is neither yes nor no, so the task takes place", "such a switch")
    return word in _OFF


def leave_out_inactive(tasks: dict[str, Task], flexible: Collection[str]) -> None:
    """A route stays whole, since it would otherwise win by lacking its work."""
    gone: set[Task] = set()
    for task in tasks.values():
        if not (off := list(filter(_is_off, task.rows))):
            continue
        if len(off) < len(task.rows):
            task.rows = [record for record in task.rows if record not in off]
            off[0].doubt("active", "this way of doing the task is left out", "an inactive way")
        elif task.home or task.id in flexible:
            off[0].doubt("active", "routes are read whole, so this may still take place", "such a route")
        else:
            gone.add(task)
    below = list(gone)
    while below:
        children = [child for child in below.pop().children if child not in gone and child.id not in flexible]
        gone.update(children)
        below += children
    for task in reversed(list(tasks.values())) if gone else ():
        if task.children and gone.issuperset(task.children):
            gone.add(task)
        task.children = [child for child in task.children if child not in gone]
    if gone:
        _remove(tasks, {task.id: task for task in tasks.values() if task in gone})


def _remove(tasks: dict[str, Task], gone: dict[str, Task]) -> None:
    """Since 2013, MS Project lets a task follow the predecessors of an inactive one. Dates may show that it did not."""
    spans = planned_spans(list(tasks.values()))
    for task in gone.values():
        task.rows[0].doubt("active", "this inactive task is left out", "an inactive task")
        del tasks[task.id]
    for task in tasks.values():
        skipped = [link.id for link in task.links if link.id in gone and link.type == "FS"]
        task.links = [link for link in task.links if link.id not in gone]
        for name in skipped:
            for before in (link.id for link in gone[name].links if link.type == "FS" and link.id not in skipped):
                overlaps = spans.keys() >= {before, task.id} and spans[task.id]["S"] < spans[before]["F"] - 1
                if before in gone:
                    skipped.append(before)
                elif not overlaps and before != task.id and all(link.id != before for link in task.links):
                    task.links.append(Predecessor(before))
                    task.rows[0].doubt(
                        "after", f"it follows {quoted(before)} in place of an inactive task", "such a gap"
                    )
