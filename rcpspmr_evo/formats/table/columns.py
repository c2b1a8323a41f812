"""The table's columns, and finding its header under whatever stands above it."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from ...errors import InputError, quoted

FORMAT = "rcpsp-mr-table/1"

Row = Sequence[Any]

COLUMNS = (
    *("type", "id", "part of", "route", "after", "resource", "level", "duration", "rate", "cost", "uses"),
    *(
        "materials",
        "mode materials",
        "release",
        "deadline",
        "capacity",
        "price",
        "stock",
        "overhead",
        "format",
    ),
)
_OTHER_NAMES = {
    **dict.fromkeys(("activity", "activity id", "task", "task id"), "id"),
    **dict.fromkeys(("predecessors", "predecessor", "depends on"), "after"),
    "parent": "part of",
    "resources": "resource",
    "material": "materials",
    "lump cost": "cost",
}
_COLUMN_OF = {name.replace(" ", ""): column for name, column in (_OTHER_NAMES | {c: c for c in COLUMNS}).items()}
_HEADER_WITHIN = 100


class Sheet(NamedTuple):
    name: str  # empty for a CSV file
    rows: list[Row]
    decimal_marks: str = ".,"  # those that its text may use


def find_header(rows: Sequence[Row]) -> int | None:
    for index, row in enumerate(rows[:_HEADER_WITHIN]):
        named = {_COLUMN_OF.get(_key(cell)) for cell in row} - {None}
        if len(named) >= 3 or (len(named) == 2 and "id" in named):
            return index
    return None


def read_header(row: Row) -> dict[str, int]:
    """Other columns are notes. One that is nearly a known name is refused, since its data would be lost."""
    keys = [_key(cell) for cell in row]
    found: dict[str, int] = {}
    for index, key in enumerate(keys):
        column = _COLUMN_OF.get(key)
        if column == "id" != key and "id" in keys:
            continue  # beside an id, "activity" is a description
        if column in found:
            raise InputError(f"the columns {quoted(row[found[column]])} and {quoted(row[index])} both mean {column}")
        if column is not None:
            found[column] = index
    missing = {key: column for key, column in _COLUMN_OF.items() if column not in found}
    for cell, key in zip(row, keys, strict=True):
        if key and key not in _COLUMN_OF and key not in ("note", "notes"):
            near = get_close_matches(key, missing, n=1, cutoff=0.8)
            if near := near or [known for known in missing if sorted(known) == sorted(key)]:
                raise InputError(
                    f"unknown column {quoted(cell)}; did you mean {quoted(missing[near[0]])}? "
                    "If it holds notes, call it 'note'"
                )
    if "id" not in found:
        raise InputError("the header has no column 'id'")
    return found


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _key(cell: Any) -> str:
    """Without case, spaces, punctuation, or a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[].*", "", cell[:100]).casefold()) if isinstance(cell, str) else ""
