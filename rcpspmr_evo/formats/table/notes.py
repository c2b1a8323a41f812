"""Which columns are notes, and a warning where one may hold more than that."""

import re
from collections import defaultdict
from typing import Any

from ...errors import InputError, quoted
from .cells import is_blank, is_placeholder
from .columns import FIRST_COLUMNS, ROW_TYPES, column_letter
from .dates import AmbiguousDate
from .headers import OWN_HEADERS, key_of, nearest_header
from .links import named_in
from .names import Names
from .records import Record, Section
from .synonyms import COUNTS_NOTHING_HELD, LOOKS_LIKE

_READ_BESIDES = {
    "activity": {"successors", "lag", "max_lag", "link type", "outline level", "outline number", "summary", "active"},
    "resource": {"rate", "alias"},
    "material": {"alias"},
    "project": {"calendar"},
    "link": {"after", "successors", "lag", "max_lag", "link type"},
    "assignment": {"id", "name", "resource", "units"},
}
_HARMLESS = ("name", "note", "number", "start", "finish", "milestone", "outline level", "outline number")
_NEEDS = {"late": "due", "early": "due", "discount": "deadline"}
_NOT_AHEAD = re.compile(r"done|complete|finished|closed|inprogress|started|ongoing|cancel|dropped|onhold")
_NAME_OTHER_ROWS = ("links", "units", "amounts")


def set_notes_aside(section: Section, records: list[Record]) -> None:
    """A column that the first release took as notes stays so, for a type of row whose cells do not fit it."""
    holders: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        for column in record.cells:
            holders[record.type, column].append(record)
    for (kind, column), rows in holders.items():
        title = section.title(column)
        if column in _READ_BESIDES.get(kind, ()) or (column == "resource" and kind in ("availability", "setup")):
            continue
        if column in ROW_TYPES.get(kind, ()):
            if section.is_first(column) or not (cause := _misfit(rows, column)):
                continue
            section.file.report.doubt(f"the column {quoted(title)} is taken as notes: {cause}")
        elif column in FIRST_COLUMNS and section.is_first(column) and section.holds == "activity":
            owner = next(name for name, allowed in ROW_TYPES.items() if column in allowed)
            for record in rows:
                record.mistake(column, f"this belongs in a row of type {owner}, not {kind}")
        elif (
            column not in _HARMLESS
            and (section.holds == "activity" or "rate" not in section.columns)
            and _says_something(rows, column)
        ):
            section.file.report.doubt(
                f"the column {quoted(title)} is taken as notes in rows of type {kind}, such as {rows[0].place}"
            )
        if column not in ("name", "note") and section.columns.get(column, []) not in ([], section.columns.get("id")):
            section.file.report.notes[title] = None
        for record in rows if column != "name" else ():
            del record.cells[column]


def _says_something(rows: list[Record], column: str) -> bool:
    return any(_is_telling(record.cells[column]) for record in rows)


def _is_telling(cell: Any) -> bool:
    return not (is_blank(cell) or is_placeholder(cell) or re.fullmatch(r"\W*0[0.,]*\W*(/\w+)?", str(cell)))


def _misfit(rows: list[Record], column: str) -> str | None:
    """Why the cells do not fit. Under another program's header, or in a new type of row, a slip is a mistake."""
    kind = ROW_TYPES[rows[0].type][column].kind
    if kind in ("prose", *_NAME_OTHER_ROWS) or rows[0].type in ("availability", "setup") or column == "id":
        return None
    if (needed := _NEEDS.get(column)) and needed not in rows[0].section.columns:
        return f"it needs a column {needed}"
    causes = []
    for record in rows:
        try:
            record.parse(column)
        except AmbiguousDate:
            pass
        except InputError as error:
            causes.append(f"in {record.place}, {error}")
    is_own = key_of(rows[0].section.title(column)) in OWN_HEADERS
    return causes[0] if causes and (is_own or len(causes) == len(rows)) and column != "duration" else None


def name_other_columns(section: Section, activities: Names, resources: Names) -> None:
    taken = {index for at in section.columns.values() for index in at}
    for index in range(max(len(section.header), *(len(row) for _, row in section.body[:1000]), 0)):
        cells = [] if index in taken else [row[index] for _, row in section.body if index < len(row)]
        if not section.holds or all(map(is_blank, cells)):
            continue
        header = section.header[index] if index < len(section.header) else None
        title = f"column {column_letter(index)}" if is_blank(header) else " ".join(str(header).split())[:40]
        section.file.report.notes[title] = None
        telling = list(filter(_is_telling, cells))[:200]
        looks = telling and _looks_like(title, telling, section, activities, resources)
        remedy = "give it one of the template's headers"
        if looks is None and section.holds == "activity" and _counts_units(title, telling):
            looks = "the units of a resource"
            remedy = "list it below the tasks, in a table with the headers Resource and Capacity"
        if looks:
            section.file.report.doubt(
                f"THE COLUMN {quoted(title)} IS IGNORED, though it looks like {looks}. If it should count, {remedy}"
            )


def _counts_units(title: str, cells: list[Any]) -> bool:
    texts = [str(cell).strip() for cell in cells]
    numbers_rows = len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]
    small = all(re.fullmatch(r"\d\d?", text) for text in texts)
    return small and not numbers_rows and not COUNTS_NOTHING_HELD.search(key_of(title))


def _looks_like(title: str, cells: list[Any], section: Section, activities: Names, resources: Names) -> str | None:
    key = key_of(title)
    if key in OWN_HEADERS and OWN_HEADERS[key] not in _HARMLESS:
        return f"a second {quoted(OWN_HEADERS[key])}"
    if key == "coordinator" and "assignments" in section.columns:  # GanttProject's is one of those assigned
        return None
    if key == "totalcost" and section.holds == "resource" and "rate" in section.columns:  # follows from the rate
        return None
    if key.endswith(("status", "state")) and any(_NOT_AHEAD.match(key_of(cell)) for cell in cells):
        return "progress"
    if key in ("number", "no") and section.holds == "resource":
        return "a capacity"
    if looks := next((looks for looks, pattern in LOOKS_LIKE.items() if pattern.search(key)), None):
        return looks
    if (near := nearest_header(title)) and near not in section.columns and near not in _HARMLESS:
        return f"a misspelt {quoted(near)}"
    if section.holds != "activity":
        return None
    if any(re.fullmatch(r"[$€£¥₹]\s?[\d.,\s]+|[\d.,\s]+[$€£¥₹]", str(cell).strip()) for cell in cells):
        return "money"
    lists = [[item.strip() for item in re.split("[;,]", str(cell))] for cell in cells]
    if resources.find(title) or all(resources.find(item) and not item.isdigit() for items in lists for item in items):
        return "people"
    lists = [list(named_in(cell)) for cell in cells]
    if all(activities.find(item) for items in lists for item in items) and len(cells) < len(section.body):
        numbers_alone = all(len(items) == 1 and items[0].isdigit() for items in lists)
        return None if numbers_alone and section.columns.keys() & {"after", "successors"} else "links"
    return None
