"""A sheet's rows as records that know their place."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from ...errors import InputError, naming, quoted, unknown
from .cells import Numbers, is_blank, list_of, text_of
from .columns import Sheet, column_letter, find_header, read_header

T = TypeVar("T")

_NUMBER_COLUMNS = (
    "duration",
    "rate",
    "cost",
    "release",
    "deadline",
    "capacity",
    "price",
    "stock",
    "overhead",
)
_COLUMNS_OF_TYPE = {
    "project": {"overhead", "format"},
    "resource": {"capacity"},
    "material": {"price", "stock"},
    "route": {"part of"},
    "activity": {
        *("part of", "route", "after", "resource", "level", "duration", "rate", "cost", "uses"),
        *("materials", "mode materials", "release", "deadline"),
    },
}


class Record:
    def __init__(self, cells: dict[str, Any], place: str, columns: dict[str, int], numbers: Numbers) -> None:
        self.cells, self.place, self._columns, self._numbers = cells, place, columns, numbers
        self.type = (self.text("type") or "activity").casefold()
        if self.type not in _COLUMNS_OF_TYPE:
            raise self.error("type", unknown("type", self.type, _COLUMNS_OF_TYPE))
        for column in sorted(cells.keys() - _COLUMNS_OF_TYPE[self.type] - {"type", "id"}):
            owner = next(kind for kind, allowed in _COLUMNS_OF_TYPE.items() if column in allowed)
            raise self.error(column, f"this belongs in a row of type {owner}, not {self.type}")

    def error(self, column: str, cause: str) -> InputError:
        letter = f" {column_letter(self._columns[column])}" if column in self._columns else ""
        return InputError(f"{self.place}, column{letter} ({column}): {cause}")

    def blamed(self) -> AbstractContextManager[None]:
        return naming(self.place)

    def text(self, column: str) -> str | None:
        return self._read(column, text_of)

    def number(self, column: str) -> float | None:
        return self._read(column, self._numbers.of)

    def names(self, column: str, kind: str, known: Collection[str], sign: str) -> list[tuple[str, float | None]]:
        items = self._read(column, lambda cell: list_of(cell, known, sign, self._numbers)) or []
        for name, _ in items:
            if name not in known:
                raise self.error(column, unknown(kind, name, known))
        return items

    def amounts(self, column: str, kind: str, known: Collection[str]) -> dict[str, Any]:
        items = self.names(column, kind, known, ":")
        if len(dict(items)) < len(items):
            raise self.error(column, f"it names one {kind} twice")
        return {name: 1 if amount is None else amount for name, amount in items}

    def _read(self, column: str, read: Callable[[Any], T]) -> T | None:
        try:
            return read(self.cells[column]) if column in self.cells else None
        except InputError as error:
            raise self.error(column, str(error)) from None


def records_of(sheet: Sheet) -> Iterator[Record]:
    """Nothing, if the sheet has no header."""
    top = find_header(sheet.rows)
    if top is None:
        return
    prefix = f"sheet {quoted(sheet.name)}, " if sheet.name else ""
    header = sheet.rows[top]
    with naming(f"{prefix}row {top + 1}"):
        columns = read_header(header)
    body = sheet.rows[top + 1 :]
    numeric = [columns[name] for name in _NUMBER_COLUMNS if name in columns]
    numbers = Numbers({row[index] for row in body for index in numeric if index < len(row)}, sheet.decimal_marks)
    for number, row in enumerate(body, top + 2):
        place = f"{prefix}row {number}"
        if list(row) == list(header) or (row and str(row[0]).startswith("# ") and all(map(is_blank, row[1:]))):
            continue
        if not sheet.name and not all(map(is_blank, row[len(header) :])):
            raise InputError(
                f"{place}: it has more cells than the header; put a cell that holds the separator in quotes"
            )
        cells = {name: row[index] for name, index in columns.items() if index < len(row) and not is_blank(row[index])}
        if cells:
            yield Record(cells, place, columns, numbers)
