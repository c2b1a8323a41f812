"""A file's sheets as tables, each under its own header, and their rows as records."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate
from typing import Any

from ...errors import InputError, naming, quoted, unknown
from .cells import Numbers, is_blank, write_number
from .columns import ROW_TYPES, Row, Sheet
from .headers import find_header, key_of, known_headers, labelled_values, read_header
from .kinds import NUMERIC, CellReader, Conventions, Labelled
from .links import link_type, named_in
from .looks import take_looks
from .records import Record, Section
from .row_numbers import first_row_number
from .spans import is_unit, unit_named
from .synonyms import CAPACITIES, TASK_TYPES

HELP_SHEET = "Help"
_TYPE_OF = {name: name for name in ROW_TYPES} | dict.fromkeys(TASK_TYPES, "activity") | {"calendar": "project"}
_NUMBER_COLUMNS = {name for row in ROW_TYPES.values() for name, column in row.items() if column.kind in NUMERIC}
_ONLY_OF_TASKS = {"duration", "after", "successors", "part of", "route", "release", "deadline", "due", "materials"}
_OF_PEOPLE = re.compile(r"resourc|ressourc|people|staff|worker|crew|team|role|mail|phone|initials")
_OF_THE_PROJECT = ("overhead", "deadline", "now", "start", "days", "hours")
_PART_TOTAL = re.compile(r"(?i)^\s*(sub-?)?total\s|\s(sub-?)?total\W*$")
_RULE = re.compile(r"\s*:?[-=]{3,}:?\s*")
_TIMES_IN = re.compile(r"(?i)\b(?:durations?|times?)(?: are| is)?(?: given)? in (?:working )?(\w+)")
_TOTAL = re.compile(
    r"(?i)\s*((grand|sub|project)[ -]?)?(totals?|sum|summe|gesamt)( (project|duration|costs?|days|time))*\W*"
)


def sections_of(sheets: list[Sheet], file: Conventions) -> list[Section]:
    sections: list[Section] = []
    for sheet in sheets:
        if sheet.name == HELP_SHEET and sheet.rows and tuple(sheet.rows[0][:1]) == ("column",):
            continue
        if (top := find_header(sheet.rows)) is None:
            if sheet.name and any(not is_blank(cell) for row in sheet.rows for cell in row):
                file.report.remark(f"sheet {quoted(sheet.name)} has no known header and is left out")
            continue
        end = _end_of_tables(sheet.rows, top)
        for place, rows in (("above the header", sheet.rows[:top]), ("below the table", sheet.rows[end:])):
            file.labelled |= {column: Labelled(label, value, place) for column, label, value in labelled_values(rows)}
        title = _TIMES_IN.search(" ".join(str(cell) for row in sheet.rows[:top] for cell in row if cell))
        for number, header, body in _tables(sheet.rows[:end], top):
            section = Section(file, sheet.name, len(sections), header, body, number)
            with naming(section.place(number)):
                section.columns = read_header(header, [row for _, row in body[:50]])
                _recognise(section, is_first=not sections and len(sheets) == 1)
            _add_readers(section, sheet.decimal_marks, unit_named(title and title[1]))
            if sheet.looks:
                take_looks(section, sheet.looks)
            sections.append(section)
    return sections


def _end_of_tables(rows: list[Row], top: int) -> int:
    """Under the last gap may stand pairs like `Overhead per day, 400`. `Start, 1` is a task."""
    last: list[Row] = []
    for index in range(len(rows) - 1, top, -1):
        if filled := [cell for cell in rows[index] if not is_blank(cell)]:
            if len(filled) != 2 or key_of(filled[0]) in ("start", "begin") or filled[1] in (0, "0"):
                break
            last.append(filled)
        elif last:
            meant = [column for column, _, _ in labelled_values(last) if column in _OF_THE_PROJECT]
            return index if len(meant) == len(last) else len(rows)
    return len(rows)


def _tables(rows: list[Row], top: int) -> Iterator[tuple[int, Row, list[tuple[int, Row]]]]:
    """A further header stands under a gap, and perhaps under a title."""
    header, after_gap = rows[top], False
    body: list[tuple[int, Row]] = []
    title: list[tuple[int, Row]] = []
    for index in range(top + 1, len(rows)):
        row = rows[index]
        filled = [cell for cell in row if cell is not None and cell != "" and not is_blank(cell)]
        if filled and all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in filled):
            continue
        if not filled or list(row) == list(header) or (len(filled) == 1 and str(filled[0]).startswith("# ")):
            after_gap = True
        elif after_gap and len(filled) == 1 and not title:
            title.append((index + 1, row))
        elif (after_gap or key_of(filled[0]) in ("id", "name")) and _is_further_header(filled, header):
            yield top + 1, header, body
            top, header, body, title, after_gap = index, row, [], [], False
        else:
            body += [*title, (index + 1, row)]
            title, after_gap = [], False
    yield top + 1, header, body + title


def _is_further_header(filled: Row, above: Row) -> bool:
    if not all(isinstance(cell, str) and not cell.strip()[0].isdigit() for cell in filled):
        return False
    if len(filled) > 1 and key_of(filled[0]) in ("id", "name", "resourcename") and _OF_PEOPLE.search(key_of(filled[1])):
        return True
    keys = [key_of(cell) for cell in filled]
    has_a_type = keys[0] in _TYPE_OF and "type" in map(key_of, above)
    if not has_a_type and _OF_PEOPLE.search(keys[0]) and CAPACITIES.intersection(keys):
        return True
    known = known_headers(filled)
    return known > 0 and (known == len(filled) or not has_a_type or "duration" in keys)


def _recognise(section: Section, *, is_first: bool) -> None:
    """What the rows are, if no column of types says so."""
    columns = section.columns
    types = {key_of(cell) for cell in section.cells("type")}
    if types and (not types & {*ROW_TYPES, "calendar"} or ("work" in types and "duration" not in columns)):
        columns["link type" if all(map(link_type, types)) else "milestone"] = columns.pop("type")
    of_tasks = any(re.match("task|activity", key_of(section.title(c))) for c in ("id", "name") if c in columns)
    about = " ".join(key_of(cell) for cell in (section.sheet, *section.header))
    if "type" in columns or "duration" in columns or {"start", "finish", "name"} <= columns.keys() - {"units"}:
        section.holds = "activity"
    elif {"after", "successors"} <= columns.keys() and "id" not in columns:
        section.holds = "link"
    elif columns.keys() & _ONLY_OF_TASKS - {"materials"}:
        section.holds = "activity"
    elif of_tasks:
        section.holds = "assignment" if "resource" in columns and not is_first else "activity"
    elif columns.keys() & {"price", "stock"}:
        section.holds = "material"
    elif columns.keys() & {"capacity", "rate"} or _OF_PEOPLE.search(about):
        section.holds = "resource"
    elif not is_first and not (
        "id" in columns and columns.keys() & ROW_TYPES["activity"].keys() - {"id", "name", "note"}
    ):
        section.holds = ""
        section.file.report.doubt(f"{section.place(section.top)}: this table is not understood, and is left out")
    if section.holds in ("resource", "material"):
        if own := columns.pop("resource" if section.holds == "resource" else "materials", None):
            columns["name" if "id" in columns else "id"] = own
        if "capacity" not in columns and "units" in columns:
            columns["capacity"] = columns.pop("units")
        if section.holds == "resource":
            _complete_resources(section)
    elif section.holds == "activity":
        if {"start", "due"} <= columns.keys() and not columns.keys() & {"duration", "finish", "type"}:
            columns["finish"] = columns.pop("due")  # as lists of to-dos have it
        _choose_ids(section)
        _find_time_units(section)


def _complete_resources(section: Section) -> None:
    columns = section.columns
    if columns.get("number", [0]) > columns.get("id", columns.get("name", [0])):
        del columns["number"]  # behind the name it may be a count, so it is doubted among the notes
    for index, key in enumerate(map(key_of, section.header)):
        cells = [row[index] for _, row in section.body if index < len(row) and not is_blank(row[index])]
        if key in CAPACITIES and all(re.fullmatch(r"\s*\d+(\.0+|%)?\s*", str(cell)) for cell in cells):
            columns.setdefault("capacity", [index])
        elif index == 0 and _OF_PEOPLE.search(key) and not columns.keys() & {"id", "name"}:
            columns["id"] = [0]


def _choose_ids(section: Section) -> None:
    """Without a column of real ids, they are whatever the links name: a task's name, its number, or its row."""
    columns = section.columns
    if "id" in columns and (key_of(section.title("id")).endswith("id") or "type" in columns):
        return
    if not columns.keys() & {"id", "name", "number", "outline number"}:
        raise InputError("the header has no column 'id'")
    named = {name for column in ("after", "successors") for cell in section.cells(column) for name in named_in(cell)}
    candidates: dict[str, set[str]] = {
        column: {str(cell).strip().removesuffix(".0") for cell in section.cells(column)}
        for column in ("id", "number", "outline number", "name")
        if column in columns
    }
    if "number" not in columns and not any(name.isdigit() for name in candidates.get("id", ())):
        candidates["row"] = {str(number - section.top) for number, _ in section.body}
    if "row" in candidates and any(_names_itself(section, row) for _, row in section.body):
        candidates.pop("outline number", None)
    best = max(candidates, key=lambda column: len(candidates[column] & named))
    if (
        best == "outline number"
        and named
        and named <= candidates.get("row", set())
        and any("." in n for n in candidates[best])
    ):
        section.file.report.doubt(f"the links are taken to name the column {quoted(section.title(best))}, not rows")
    if best not in ("id", "name") and "id" in columns:
        columns.setdefault("name", columns.pop("id"))
    if best == "row":
        columns["row"] = []
        section.first_id = first_row_number(section)
        section.file.report.remark(f"links name rows, from {section.first_id} under the header")
    elif best != "id":
        columns.setdefault("id", columns[best])


def _names_itself(section: Section, row: Row) -> bool:
    """Whether a link would lead from the row to itself, if links named outline numbers."""
    own, links = (
        [str(row[i]) for i in section.columns.get(c, ()) if i < len(row)] for c in ("outline number", "after")
    )
    return any(name and name in own for cell in links for name in named_in(cell))


def _find_time_units(section: Section) -> None:
    """A column beside the durations may give each its unit."""
    for index in (at + 1 for at in section.columns.get("duration", ()) if at + 1 < len(section.header)):
        cells = {row[index] for _, row in section.body if index < len(row) and not is_blank(row[index])}
        if re.search("unit|uom|^$", key_of(section.header[index])) and cells and all(map(is_unit, cells)):
            section.columns = {column: at for column, at in section.columns.items() if at != [index]}
            section.columns["time unit"] = [index]


def _add_readers(section: Section, marks: str, titled: Fraction | None) -> None:
    """`titled` is the unit of durations that a title names."""
    numbers = Numbers(
        {cell for column in section.columns.keys() & _NUMBER_COLUMNS for cell in section.cells(column)}, marks
    )
    units = section.body.pop(0)[1] if section.body and _is_units_row(section, section.body[0][1]) else ()
    if "dur" not in key_of(section.title("duration")):
        section.file.report.remark(f"durations are under {quoted(section.title('duration'))}")
    section.readers[""] = CellReader(section.file, numbers)
    for column, at in section.columns.items():
        if at and (column in _NUMBER_COLUMNS or column == "lag"):
            unit = unit_named(units[at[0]] if at[0] < len(units) else None) or unit_named(section.header[at[0]])
            unit = unit or (titled if column == "duration" else None)
            section.readers[column] = CellReader(section.file, numbers, section.title(column), unit)


def _is_units_row(section: Section, row: Row) -> bool:
    """It has words where numbers belong, and no name unless the duration's word is a unit."""
    cells = {c: row[at[0]] for c, at in section.columns.items() if at and at[0] < len(row) and not is_blank(row[at[0]])}
    if not cells.keys() & _NUMBER_COLUMNS or any(re.search(r"(?<!m)\d", str(cell)) for cell in cells.values()):
        return False
    return bool(unit_named(cells.get("duration"))) or not cells.keys() & {"type", "id", "name"}


def records_of(section: Section) -> list[Record]:
    records: list[Record] = []
    places = [(index, column) for column, at in section.columns.items() for index in at]
    for number, row in section.body if section.holds else ():
        cells: dict[str, Any] = {}
        for index, column in places:
            if index < len(row) and (cell := row[index]) is not None and cell != "" and not is_blank(cell):
                if column not in cells:
                    cells[column] = cell
                elif not key_of(section.title(column)).endswith("details"):
                    cells[column] = f"{cells[column]}; {cell}"
        if (unit := cells.pop("time unit", None)) and re.fullmatch(r"[\d.,\s]+", str(amount := cells.get("duration"))):
            cells["duration"] = f"{write_number(amount) if isinstance(amount, float) else amount} {unit}"
        record = Record(section, number, section.holds, cells)
        if not section.sheet and not all(map(is_blank, row[len(section.header) :])):
            record.mistake(None, "it has more cells than the header; put a cell that holds the separator in quotes")
        elif _is_total(record, row, records, is_last=number == section.body[-1][0]):
            section.file.report.remark(f"{record.place} is a total")
        elif cells.keys() - {"note", "number"} and _typed(record):
            if "row" in section.columns:
                cells["id"] = number - section.top - 1 + section.first_id
            record.drop_placeholders()
            records.append(record)
    return records


def _typed(record: Record) -> bool:
    if "type" in record.cells:
        word = key_of(typed := record.cells.pop("type"))
        if word not in _TYPE_OF:
            record.mistake("type", unknown("type", str(typed).strip().casefold(), ROW_TYPES))
            return False
        record.type = _TYPE_OF[word]
        if word in ("summary", "phase", "heading"):
            record.cells["summary"] = "yes"
        elif word in ("milestone", "calendar"):
            record.cells[word] = word
    return True


def _is_total(record: Record, row: Row, above: list[Record], *, is_last: bool) -> bool:
    cells = record.cells
    if cells.keys() & {"resource", "after", "successors", "level", "part of"}:
        return False
    labels = [cells[column] for column in ("type", "id") if column in cells][:1] or row
    if any(isinstance(label, str) and _TOTAL.fullmatch(label) for label in labels):
        return True
    named_so = "type" not in cells and any(_PART_TOTAL.search(str(cells.get(c, ""))) for c in ("id", "name"))
    if (named_so or (is_last and not cells.keys() & {"type", "id", "name"})) and _sums_up(
        record, above, all_rows=not named_so
    ):
        return True
    if named_so and "duration" in cells:
        record.doubt("duration", "this looks like a total, but is scheduled as work", "the look of a total")
    return False


def _sums_up(record: Record, above: list[Record], *, all_rows: bool) -> bool:
    """Whether its duration or cost is that of the last two or more rows together."""
    read = record.reader("").span
    for column in record.cells.keys() & {"duration", "cost"}:
        with suppress(InputError):
            sums = list(accumulate(read(other.cells.get(column, 0)) for other in reversed(above)))[1:]
            if any(abs(read(record.cells[column]) - total) < 1e-6 for total in (sums[-1:] if all_rows else sums)):
                return True
    return False
