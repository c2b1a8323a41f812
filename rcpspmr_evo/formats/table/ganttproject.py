"""GanttProject's column `Assignments`: `0:100.00;1:50.00` gives each resource's number and percentage."""

import math
import re
from collections import defaultdict

from ...errors import quoted, unknown
from ..project_files.conventions import share_note
from .cells import quote
from .records import Record

_LOAD = re.compile(r"\s*(\d{1,9}):(\d{1,6}(?:\.\d+)?)\s*")


def take_assignments(records: list[Record]) -> None:
    """Each resource is counted in the largest share that fits, so that two half-time tasks can run together."""
    tasks = [record for record in records if record.type == "activity" and "assignments" in record.cells]
    if not tasks or not all(_LOAD.fullmatch(item) for task in tasks for item in _items(task.cells["assignments"])):
        return
    rows = {row.text("alias"): row for row in records if row.type == "resource" and "alias" in row.cells}
    is_listed = any(record.type == "resource" for record in records)
    loads: dict[Record, dict[Record, int]] = defaultdict(dict)
    for task in tasks:
        items, names = _items(task.cells.pop("assignments")), _items(task.cells.pop("resource", ""))
        if len(names) != len(items):  # in a file separated by semicolons
            names = ";".join(names).split(",")
        for index, (number, percent) in enumerate(item.strip().split(":") for item in items):
            if not is_listed and number not in rows:
                name = names[index].strip() if len(names) == len(items) else ""
                rows[number] = Record(task.section, task.number, "resource", {"id": name or f"resource {number}"})
                records.append(rows[number])
            if number not in rows:
                task.mistake("assignments", unknown("resource number", number, filter(None, rows)))
            elif float(percent):
                loads[rows[number]][task] = max(round(float(percent)), 1)
    for row, percents in loads.items():
        _count_in_shares(row, percents)


def _items(cell: object) -> list[str]:
    return [item for item in str(cell).split(";") if item.strip()]


def _count_in_shares(row: Record, percents: dict[Record, int]) -> None:
    name, unit = row.text("id") or "", math.gcd(100, *percents.values())
    capacity = round(100 * (row.read("capacity", row.reader("capacity").number) or 0))
    if not capacity and (capacity := max(100, *percents.values())) > 100:
        row.section.file.report.doubt(f"the capacity of {quoted(name)} is taken to be {capacity}%, its largest load")
    row.cells["capacity"] = capacity // unit
    if note := share_note(unit):
        row.cells["note"] = f"{note}\n{row.cells.get('note', '')}"
        if rate := row.read("rate", row.reader("rate").money):
            row.cells["rate"] = rate * unit / 100
    for task, percent in percents.items():
        units = percent // unit - ("resource" not in task.cells)
        task.cells.setdefault("resource", quote(name))
        if units:
            task.cells["uses"] = f"{task.cells.get('uses', '')}; {quote(name)}: {units}"
