"""Links that name rows. MS Project counts from 0 if it shows the row that sums up the project."""

from contextlib import suppress

from ...errors import InputError
from .links import named_in
from .records import Section


def _numbered_links(section: Section) -> list[tuple[int, int]]:
    """Each as the place of its row under the header, from 1, and the number that it names."""
    return [
        (number - section.top, int(name))
        for number, row in section.body
        for column in ("after", "successors")
        for index in section.columns.get(column, ())
        for name in (named_in(row[index]) if index < len(row) else ())
        if name.isdecimal() and len(name) < 10
    ]


def first_row_number(section: Section) -> int:
    links = _numbered_links(section)
    if not links or any(named in (row - 1, section.body[-1][0] - section.top) for row, named in links):
        return 1  # from 0, a task would be linked to itself or to no row
    levels = [str(cell).strip() for cell in section.cells("outline level") or section.cells("outline number")]
    if _heads_the_rest(section, levels):
        if levels[:1] != ["0"]:
            section.file.report.doubt("the first row is read as the project's summary, and links count it as row 0")
        return 0
    if all(named == row - 2 for row, named in links) and len(links) > 1 and len(links) >= len(section.body) - 2:
        section.file.report.doubt("links count the first row as 1; if it is the project's summary, row 0, delete it")
    return 1


def _heads_the_rest(section: Section, levels: list[str]) -> bool:
    if levels:
        return levels.count(levels[0]) == 1 and levels[0] in ("0", "1" * ("outline level" in section.columns))
    margins = [len(name) - len(name.lstrip()) for name in map(str, section.cells("name"))]
    if len(margins) > 1 and margins[0] < min(margins[1:]):
        return True
    with suppress(InputError, ValueError):
        (start, *starts), (end, *ends) = (map(section.file.dates.day, section.cells(c)) for c in ("start", "finish"))
        return (start, end) == (min(starts), max(ends)) and len(starts) > 1
    return False
