"""Two layouts of textbooks: activities as arrows between events, and a column for each resource."""

import re
from collections import defaultdict

from ...errors import quoted
from .cells import is_blank, is_placeholder, quote
from .headers import key_of
from .names import Names
from .records import Record, Section
from .synonyms import EVENTS

_ARROW = re.compile(r"\s*\(?(\d{1,9})\s*[-,\N{EN DASH}\N{RIGHTWARDS ARROW}]\s*(\d{1,9})\)?\s*")


def link_arrows(section: Section, records: list[Record]) -> None:
    """Each activity follows those that end at the event where it begins."""
    if section.holds != "activity" or section.columns.keys() & {"after", "successors", "type"}:
        return
    keys, rows = [key_of(cell) for cell in section.header], dict(section.body)
    at = next(([keys.index(key) for key in pair] for pair in EVENTS if set(pair) <= set(keys)), [])
    arrows: dict[Record, tuple[int, int]] = {}
    for record in records:
        row = rows[record.number]
        text = "-".join(str(row[i]) for i in at if i < len(row)) if at else str(record.cells.get("id"))
        if not (ends := _ARROW.fullmatch(text)) or int(ends[1]) >= int(ends[2]) or "id" not in record.cells:
            return
        arrows[record] = int(ends[1]), int(ends[2])
    ending = defaultdict(list)
    for record, (_, head) in arrows.items():
        ending[head].append(record)
    are_times = all(str(record.cells.get("duration")) == str(head - tail) for record, (tail, head) in arrows.items())
    if are_times or not any(tail in ending for tail, _ in arrows.values()):
        return
    for record, (tail, _) in arrows.items():
        record.cells = {column: cell for column, cell in record.cells.items() if column not in ("from", "to")}
        if tail in ending:
            record.cells["after"] = "; ".join(quote(before.text("id") or "") for before in ending[tail])
    section.columns["events"] = at
    named = " and ".join(quoted(section.header[index]) for index in at) or "the ids"
    section.file.report.doubt(f"{named} are read as the events of an arrow diagram, which give the links")


def take_resource_columns(section: Section, records: list[Record], resources: Names) -> None:
    """Under a listed resource's name stand the units that each activity uses."""
    if section.holds != "activity" or "type" in section.columns:
        return
    taken, rows = {index for at in section.columns.values() for index in at}, dict(section.body)
    for index, title in enumerate(section.header):
        if index in taken or not (name := resources.find(str(title))):
            continue
        cells = {record: rows[record.number][index] for record in records if index < len(rows[record.number])}
        units = {row: str(cell).strip() for row, cell in cells.items() if not (is_blank(cell) or is_placeholder(cell))}
        if all(re.fullmatch(r"\d{1,9}", count) for count in units.values()):
            section.columns[f"uses {name}"] = [index]
            for record, count in units.items():
                if int(count):
                    record.cells["uses"] = f"{record.cells.get('uses', '')}; {quote(name)}: {count}"
