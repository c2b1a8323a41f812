"""Finding a header, and what each of its cells means."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ...errors import InputError, quoted
from .columns import COLUMNS, FIRST_COLUMNS, Row
from .spans import split_rate
from .synonyms import DURATIONS_AT_A_PINCH, FIRST_SYNONYMS, SYNONYMS

_HEADER_WITHIN = 100
_LABELS = {"overhead": "overhead|indirectcost", "days": "^work(ing)?week|days(per|a)week", "hours": "hours(per|a)?day"}


@lru_cache(maxsize=4096)
def key_of(cell: Any) -> str:
    """Without case, spaces, punctuation, or a unit in brackets."""
    if not isinstance(cell, str):
        return ""
    text = re.sub(r"[(\[].*", "", cell[:100].strip().removeprefix("(*)"), flags=re.DOTALL)
    return "#" if text.strip() == "#" else re.sub(r"[\W_]+", "", text.casefold())


def _keys(names: str) -> list[str]:
    return [key_of(name) for name in names.split(", ")]


FIRST_HEADERS = {key_of(column): column for column in FIRST_COLUMNS} | {
    key: column for column, names in FIRST_SYNONYMS.items() for key in _keys(names)
}
OWN_HEADERS = {key_of(column): column for column in COLUMNS}
_SYNONYMS = {column: _keys(names) for column, names in SYNONYMS.items()}
_AT_A_PINCH = _keys(DURATIONS_AT_A_PINCH)
_MEANING = (
    dict.fromkeys(_AT_A_PINCH, "duration")
    | {key: column for column, keys in _SYNONYMS.items() for key in keys}
    | OWN_HEADERS
    | FIRST_HEADERS
)


def known_headers(row: Row) -> int:
    """How many cells are headers that we know; 0 if the row is no header."""
    meanings = [_MEANING[key] for cell in row if (key := key_of(cell)) in _MEANING]
    named = set(meanings)
    if len(named) >= 3 or (len(named) == 2 and named & {"id", "name", "resource", "successors"}):
        return len(meanings)
    return 0


def find_header(rows: Sequence[Row]) -> int | None:
    """A title may hold two such words, and Primavera has a row of field names on top: a fuller header wins."""
    counts = [known_headers(row) for row in rows[:_HEADER_WITHIN]]
    for index, count in enumerate(counts):
        if count and (count > 3 or max(counts[index : index + 10]) <= count + 1 or _holds_a_number(rows[index + 1])):
            return index
    return None


def _holds_a_number(row: Row) -> bool:
    return any(str(cell).strip().replace(".", "").isdigit() for cell in row)


def read_header(row: Row, body: Sequence[Row]) -> dict[str, list[int]]:
    """By column: where it stands. `Predecessor 1` and `Predecessor 2` are one column. The rest are notes."""
    keys = ["costperday" if _is_rate(cell) else key_of(cell) for cell in row]
    found: dict[str, list[int]] = {}
    if ids := [key for key in ("id", *_keys(FIRST_SYNONYMS["id"])) if key in keys]:
        found["id"] = [keys.index(ids[0])]
    for index, key in enumerate(keys):
        if (column := FIRST_HEADERS.get(key)) in found and (column != "id" or keys.count(key) > 1):
            first = row[found[column][0]]
            raise InputError(f"the columns {quoted(first)} and {quoted(row[index])} both mean {column}")
        if column := column or OWN_HEADERS.get(key):
            found.setdefault(column, [index])
    for column, details in (("after", "predecessordetails"), ("successors", "successordetails")):
        if details in keys:
            found[column] = [keys.index(details), *found.get(column, [])]
    free = {
        key: index for index, key in reversed(list(enumerate(keys))) if not any(index in at for at in found.values())
    }
    for column, synonyms in _SYNONYMS.items():
        if column not in found and (key := next((key for key in synonyms if key in free), "")):
            found[column] = [free.pop(key)]
    for key in list(reversed(free)):
        if key[-1:].isdigit() and (column := _MEANING.get(key.rstrip("0123456789"))) in ("after", "resource"):
            found.setdefault(column, []).append(free.pop(key))
    if "duration" not in found and "to" not in found:
        _find_duration(keys, body, found)
    taken = {index for at in found.values() for index in at}
    _refuse_misspelt([cell for index, cell in enumerate(row) if index not in taken], found)
    return found


def _is_rate(cell: Any) -> bool:
    """`Cost (per day)` and `Rate/hr`. The unit is read with the cells."""
    if not isinstance(cell, str) or key_of(cell) == "rate":
        return False
    money, per = split_rate(cell.rstrip(")] "))
    return per is not None and key_of(money) in ("cost", "costs", "rate", "wage")


def _find_duration(keys: list[str], body: Sequence[Row], found: dict[str, list[int]]) -> None:
    for index in (keys.index(key) for key in _AT_A_PINCH if key in keys):
        if found.keys() & {"capacity", "units"}:
            return
        if any(index < len(row) and str(row[index]).strip()[:1].isdigit() for row in body[:50]):
            for column in [column for column, at in found.items() if index in at]:
                del found[column]
            found["duration"] = [index]
            return


def _refuse_misspelt(notes: Row, found: dict[str, list[int]]) -> None:
    """Its data would be lost."""
    missing = {key: column for key, column in FIRST_HEADERS.items() if column not in found}
    for cell in notes:
        if (key := key_of(cell)) and key not in _MEANING and not key.startswith(("activity", "task", "resource")):
            near = get_close_matches(key, missing, n=1, cutoff=0.8)
            if near := near or [known for known in missing if sorted(known) == sorted(key)]:
                raise InputError(
                    f"unknown column {quoted(cell)}; did you mean {quoted(missing[near[0]])}? "
                    "If it holds notes, call it 'note'"
                )


def labelled_values(rows: Sequence[Row]) -> Iterator[tuple[str, str, Any]]:
    """Pairs like `Start date, 1 March 2027` above a header: the column that the label means, the label, the value."""
    for row in rows:
        filled = [cell for cell in row if cell is not None and str(cell).strip()]
        for label, value in pairwise(filled):
            key = key_of(label)
            column = _MEANING.get(key) or _MEANING.get(key.removeprefix("project"))
            column = next((name for name, pattern in _LABELS.items() if re.search(pattern, key)), column)
            if column and re.search(r"(?i)\d|^mon" if column == "days" else r"\d", str(value)):
                yield column, label.strip(), value


def nearest_header(cell: Any) -> str | None:
    """The column that a header of notes nearly names."""
    if (key := key_of(cell)) in _MEANING or len(key) < 5:
        return None
    return next((_MEANING[near] for near in get_close_matches(key, _MEANING, n=1, cutoff=0.86)), None)
