"""The table's row types and columns. They follow from what the model's classes declare."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...model.declaration import Declaration, declarations
from ...model.instance import Activity, Instance, Mode, Predecessor, Resource, Route

FORMAT = "rcpsp-mr-table/1"

Row = Sequence[Any]

FIRST_COLUMNS = (
    *("type", "id", "part of", "route", "after", "resource", "level", "duration", "rate", "cost", "uses"),
    *("materials", "mode materials", "release", "deadline", "capacity", "price", "stock", "overhead", "format"),
)
"""Those of the first release. Any other header may be a column of notes in an older table."""


class Looks(NamedTuple):
    """What a workbook shows besides its values. Rows count from 1, and columns from 0."""

    merged: list[tuple[int, int, int]]  # a column, with the first and last row
    grouped: dict[int, int]  # by row: how deep it lies in rows that can be folded away
    struck: set[int]  # rows


class Sheet(NamedTuple):
    name: str  # empty for a CSV file
    rows: list[Row]
    decimal_marks: str = ".,"  # those that its text may use
    looks: Looks | None = None


class Column(NamedTuple):
    kind: str
    help: str
    choices: tuple[str, ...] = ()


FIELDS: dict[type, dict[str, Declaration]] = {}
"""By class: its fields that fill one cell, by column."""
ROW_TYPES: dict[str, dict[str, Column]] = {}
"""By type of row: its columns."""


def held_by(owner: type, kind: str) -> list[Declaration]:
    """The fields of a class that hold one "object", which shares its row, or "objects"."""
    return [field for field in declarations(owner) if field.kind == kind and field.holds is not Predecessor]


def type_of(owner: type) -> str:
    return "project" if owner is Instance else owner.__name__.lower()


def _declare_cells(owner: type, row: dict[str, Column], prefix: str = "") -> None:
    FIELDS[owner] = {}
    for field in declarations(owner):
        if field.kind not in ("object", "objects") or field.holds is Predecessor:
            column = "id" if (owner, field.key) == (Instance, "name") else prefix + field.key
            column = f"{type_of(owner)} {column}" if column in row else column
            FIELDS[owner][column] = field
            kind = "links" if field.holds is Predecessor else field.kind
            row[column] = Column(kind, field.help, field.holds if kind == "choice" else ())
    for field in held_by(owner, "object"):
        _declare_cells(field.holds, row, "" if owner is Instance else f"{field.key} ")


def _declare_rows(owner: type) -> None:
    row = ROW_TYPES[type_of(owner)] = {}
    _declare_cells(owner, row)
    for field in held_by(owner, "objects"):
        if field.holds is Mode:
            _declare_cells(Mode, row)
        elif field.holds not in FIELDS:
            _declare_rows(field.holds)


_declare_rows(Instance)
ROW_TYPES["project"]["format"] = Column("id", "the version of this layout")
ROW_TYPES[type_of(Route)]["part of"] = Column("id", "the flexible activity that it belongs to")
ROW_TYPES[type_of(Activity)] |= {
    "part of": Column("id", "the flexible activity on whose route it lies"),
    "route": Column("id", "which of that activity's routes it lies on"),
}
for _field in held_by(Resource, "objects"):
    ROW_TYPES[type_of(_field.holds)]["id"] = Column("id", "the resource that it is about")


def _in_order() -> Iterator[str]:
    yield from ("type", "id", "name", *FIRST_COLUMNS)
    yield from (column for row in ROW_TYPES.values() for column in row if column != "note")
    yield "note"


COLUMNS = tuple(dict.fromkeys(_in_order()))


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
