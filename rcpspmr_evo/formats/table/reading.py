"""From a table's sheets to an instance."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from ...errors import InputError, naming, quoted
from ...model.instance import Instance
from .columns import FORMAT, ROW_TYPES, Sheet
from .dates import Dates
from .ganttproject import take_assignments
from .kinds import CellReader, Conventions
from .money import settle_money
from .network import Network
from .notes import name_other_columns, set_notes_aside
from .records import Record, Section
from .report import Report
from .result_writing import HEADERS
from .sections import records_of, sections_of
from .spans import unit_named
from .supplies import Supplies, adapt_resource_lists
from .textbooks import link_arrows, take_resource_columns
from .timing import settle_time

Tell = Callable[[str], None]


def instance_of(sheets: list[Sheet], name: str, overhead: float | None, tell: Tell | None) -> Instance:
    if _is_result(sheets):
        raise InputError("this is a result, where the project belongs; --keep and --start take a result")
    file = Conventions(Dates(cell for sheet in sheets for row in sheet.rows for cell in _parts(row)))
    with file.report.collecting():
        sections = sections_of(sheets, file)
        by_section = [records_of(section) for section in sections]
        records = [record for rows in by_section for record in rows]
        if not file.report.mistakes and not any(record.type == "activity" for record in records):
            raise InputError(
                "no project found: this is no known format, nor a table with activities under a header "
                "such as: id, name, after, resource, duration"
            )
        adapt_resource_lists(records)
        take_assignments(records)
        settle_time(file, sections, records)
        for section, rows in zip(sections, by_section, strict=True):
            link_arrows(section, rows)
            set_notes_aside(section, rows)
            settle_money(section, rows)
        projects = [record for record in records if record.type == "project"]
        values = {"name": name, "calendar": file.calendar} | _project(projects, overhead, sections[0])
        supplies = Supplies(records)
        for section, rows in zip(sections, by_section, strict=True):
            take_resource_columns(section, rows, supplies.resources)
        network = Network(records, supplies, is_ours=any("format" in record.cells for record in projects))
        values |= {"activities": network.build(), **supplies.build()}
        for section in sections:
            name_other_columns(section, network.names, supplies.resources)
        if not file.report.mistakes:
            instance = _validated(values, network, supplies)
    if tell is not None:
        tell(_summary(instance, sum(bool(task.children) for task in network.tasks.values()), file.report))
    return instance


def _is_result(sheets: list[Sheet]) -> bool:
    heads = {tuple(row[:5]) for sheet in sheets for row in sheet.rows[:1]}
    return HEADERS["Schedule"] in heads and any(
        tuple(row[:2]) == HEADERS["Summary"] for sheet in sheets for row in sheet.rows
    )


def _parts(row: Any) -> list[str]:
    return [part for cell in row if isinstance(cell, str) for part in re.split(r";| to ", cell)]


def _project(rows: list[Record], overhead: float | None, first: Section) -> dict[str, Any]:
    report, labelled = first.file.report, first.file.labelled
    values: dict[str, Any] = {}
    own = [record for record in rows if "calendar" not in record.cells]
    for record in own[1:]:
        record.mistake("type", f"a second project row, after {own[0].place}")
    for record in rows:
        if (stated := record.text("format")) not in (None, FORMAT):
            raise InputError(record.says("format", f"this version reads {quoted(FORMAT)}, not {quoted(stated)}"))
        values |= record.values(Instance, *(["id"] * (record not in own)), *(["overhead"] * (overhead is not None)))
    if overhead is not None:
        values["overhead"] = overhead
    elif "overhead" in labelled and "overhead" not in values:
        label, value, place = labelled["overhead"]
        with naming(quoted(label)):
            values["overhead"] = CellReader(first.file, first.readers[""].numbers, label, unit_named(label)).rate(value)
        report.remark(f"the overhead {place} is {values['overhead']}")
    elif not any("overhead" in record.cells for record in rows):
        cause = "add a row of type project with the cost of each time unit, or give --overhead"
        report.mistake(f"column overhead: {cause}", (-1, 0))
    for column, (label, value, place) in labelled.items():
        if column in ROW_TYPES["project"].keys() - {"id", "overhead", "start"}:
            report.doubt(f"{quoted(label)} {place} is ignored; put it in a row of type project")
        elif column == "hours" and str(value).strip() != "8":
            report.doubt(f"{quoted(label)} {place} is ignored; a day has 8 hours")
    return values


def _validated(values: dict[str, Any], network: Network, supplies: Supplies) -> Instance:
    """The model names the activity or resource at fault, and the table knows its row."""
    try:
        return Instance(**values)
    except InputError as error:
        rows = {f"activity {quoted(name)}": task.rows[0] for name, task in network.tasks.items()}
        rows |= {f"resource {quoted(name)}": row for name in supplies.resources if (row := supplies.row_of(name))}
        record = next((record for start, record in rows.items() if str(error).startswith(f"{start}:")), None)
        raise InputError(f"{record.place}: {error}" if record else str(error)) from None


def _summary(instance: Instance, headings: int, report: Report) -> str:
    counts = Counter({"activity": 0, "link": 0, "resource": len(instance.resources)})
    for activity in instance.walk():
        counts.update({"activity": 1, "link": len(activity.after), "route": len(activity.routes)})
        counts["further mode"] += max(0, len(activity.modes) - 1)
    counts.update({"material": len(instance.materials), "heading": headings})
    found = [
        f"{count:,} {what if count == 1 else 'activities' if what == 'activity' else what + 's'}"
        for what, count in counts.items()
        if count or what in ("link", "resource")
    ]
    if any(each.due is not None and not each.late and not each.early for each in instance.walk()):
        report.remark("a due date binds nothing without a cost under late")
    notes = f"Columns taken as notes: {', '.join(report.notes)}." if report.notes else "No column is left unread."
    return f"Read {'; '.join([', '.join(found), *list(report.remarks)[:6]])}. {notes}"
