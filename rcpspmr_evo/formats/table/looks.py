"""What a workbook says by its looks: merged cells, grouped rows and struck-out text."""

from bisect import bisect_right

from .cells import is_blank
from .columns import Looks
from .records import Section

_SHARED = ("resource", "uses", "rate", "level", "after", "successors", "part of", "route", "release", "deadline", "due")
"""A merged cell of these holds for each of its rows. A lump sum or a duration is not had several times over."""


def take_looks(section: Section, looks: Looks) -> None:
    if not section.holds:
        return
    rows, report = dict(section.body), section.file.report
    numbers = list(rows)
    shared = {index for column in _SHARED for index in section.columns.get(column, ())}
    for index, first, last in looks.merged:
        if index in shared and index < len(rows.get(first, ())):
            for number in numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]:
                row = [*rows[number], *[None] * (index + 1 - len(rows[number]))]
                row[index], rows[number] = rows[first][index], row
    section.body = list(rows.items())
    for number in sorted(looks.struck & rows.keys()):
        report.doubt(f"{section.place(number)}: struck-out text still counts; delete what should not", "such text")
    if section.columns.keys() & {"outline level", "outline number", "part of"}:
        return
    for number, depth in looks.grouped.items():
        above = rows.get(number - 1, ())
        timed = any(at < len(above) and not is_blank(above[at]) for at in section.columns.get("duration", ()))
        indented = any(str(cell).startswith("  ") for cell in rows.get(number, ()))
        if timed and depth > looks.grouped.get(number - 1, 0) and not indented:
            cause = "rows are grouped under it; if it is a summary row, add a column 'outline level'"
            report.doubt(f"{section.place(number - 1)}: {cause}", "a group under them")
