"""A row as a record that knows its place, and reports what is wrong with it."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ...errors import InputError, quoted, unknown
from ...model.declaration import REQUIRED
from .cells import amounts_of, is_placeholder, text_of
from .columns import FIELDS, ROW_TYPES, Row, column_letter
from .headers import FIRST_HEADERS, key_of
from .kinds import CellReader, Conventions
from .names import Names

T = TypeVar("T")


@dataclass(eq=False)
class Section:
    """The rows under one header."""

    file: Conventions
    sheet: str
    order: int
    header: Row
    body: list[tuple[int, Row]]  # with their numbers
    top: int  # the header's number
    columns: dict[str, list[int]] = field(default_factory=dict)
    readers: dict[str, CellReader] = field(default_factory=dict)
    holds: str = "activity"  # the type of a row that names none
    first_id: int = 1  # of the row under the header, where links name rows

    def place(self, number: int) -> str:
        return f"sheet {quoted(self.sheet)}, row {number}" if self.sheet else f"row {number}"

    def title(self, column: str) -> str:
        """A column's header as the file has it."""
        at = self.columns.get(column)
        return " ".join(str(self.header[at[0]]).split()) if at else column

    def is_first(self, column: str) -> bool:
        """Whether the first release knew this header."""
        return FIRST_HEADERS.get(key_of(self.title(column))) == column

    def cells(self, column: str) -> list[Any]:
        at = self.columns.get(column, [])
        return [
            row[i] for _, row in self.body for i in at if i < len(row) and row[i] is not None and str(row[i]).strip()
        ]


@dataclass(eq=False, slots=True)
class Record:
    section: Section
    number: int
    type: str
    cells: dict[str, Any]
    failed: bool = False
    planned: dict[str, datetime.date | int] = field(default_factory=dict)
    """Its start and finish in the program that it came from. They bind nothing, but show what was meant."""

    @property
    def place(self) -> str:
        return self.section.place(self.number)

    def says(self, column: str, cause: str) -> str:
        at = self.section.columns.get(column)
        return f"{self.place}, column{f' {column_letter(at[0])}' if at else ''} ({column}): {cause}"

    def mistake(self, column: str | None, cause: str) -> None:
        self.failed = True
        text = self.says(column, cause) if column else f"{self.place}: {cause}"
        self.section.file.report.mistake(text, (self.section.order, self.number))

    def doubt(self, column: str, cause: str, kind: str = "") -> None:
        self.section.file.report.doubt(self.says(column, cause), kind)

    def near_miss(self, column: str, name: str, other: str, kind: str) -> None:
        cause = f"{quoted(name)} counts as another {kind} than {quoted(other)}; is one of them misspelt?"
        self.section.file.report.near_misses[self.says(column, cause)] = (self.section.order, self.number)

    @contextmanager
    def blamed(self, column: str | None = None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.mistake(column, str(error))

    def read(self, column: str, read: Callable[[Any], T]) -> T | None:
        """None if the cell is empty or wrong."""
        try:
            return read(self.cells[column]) if column in self.cells else None
        except InputError as error:
            self.mistake(column, str(error))
            return None

    def text(self, column: str) -> str | None:
        return self.read(column, text_of)

    def reader(self, column: str) -> CellReader:
        return self.section.readers.get(column) or self.section.readers[""]

    def parse(self, column: str) -> Any:
        return self.reader(column).read(self.cells[column], column, ROW_TYPES[self.type][column])

    def value(self, column: str) -> Any:
        return self.read(column, lambda _: self.parse(column))

    def amounts(self, column: str, kind: str, known: Names) -> dict[str, Any]:
        found = {}
        for typed, amount in self.read(column, lambda cell: amounts_of(cell, known, self.reader("").numbers)) or ():
            if (name := known.find(typed)) is None:
                self.mistake(column, unknown(kind, typed, known))
            elif name in found:
                self.mistake(column, f"it names one {kind} twice")
            else:
                found[name] = amount
        return found

    def values(self, owner: Any, *but: str) -> dict[str, Any]:
        """The fields of a class that this row gives, by their names in Python."""
        declared = FIELDS[owner]
        found = {declared[c].name: self.value(c) for c in self.cells if c in declared and c not in but}
        return {name: value for name, value in found.items() if value is not None}

    def build(self, owner: Callable[..., T], values: dict[str, Any]) -> T | None:
        """None after a mistake."""
        for column, declared in FIELDS[owner].items():  # type: ignore[index]
            if declared.default is REQUIRED and declared.name not in values and not self.failed:
                self.mistake(column, f"this {self.type} needs {'an' if column[0] in 'aeiou' else 'a'} {column}")
        try:
            return None if self.failed else owner(**values)
        except InputError as error:
            self.mistake(None, str(error))
            return None

    def drop_placeholders(self) -> None:
        """`-` or `NA` for a number or a date is an empty cell."""
        allowed = ROW_TYPES.get(self.type, {})
        for column in [column for column, cell in self.cells.items() if is_placeholder(cell)]:
            if column in ("rate", "cost", "price") and (cell := self.cells[column].strip())[-1].isalpha():
                self.doubt(column, f"{quoted(cell)} is read as empty", "such cells")
            if column not in allowed or allowed[column].kind in _NEVER_WORDS:
                del self.cells[column]


_NEVER_WORDS = ("count", "number", "money", "span", "lag", "morning", "evening", "date", "dates", "stretches")
