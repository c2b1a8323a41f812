"""Checks of single values. Each returns the value in its one normal form."""

import datetime
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import pairwise
from numbers import Real
from typing import Any, TypeVar

from ..errors import InputError, quoted, unknown
from ..input_limits import MAX_NUMBER
from .numbers import plain

T = TypeVar("T")

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def text(value: object, field: str) -> str:
    """An id or a label. A number counts as the text that it shows, so 1 and 1.0 are "1"."""
    if type(value) is str and value.isalnum():
        return value
    if not isinstance(value, str):
        if isinstance(value, bool) or not isinstance(value, Real) or value != value or abs(value) == math.inf:
            raise InputError(f"{field} must be text, not {quoted(value)}")
        return str(plain(value))  # type: ignore[arg-type]
    if not (stripped := value.strip()):
        raise InputError(f"{field} must not be empty")
    if _UNPRINTABLE.search(stripped):
        raise InputError(f"{field} {quoted(value)} holds a control character")
    return stripped


def prose(value: object, field: str) -> str | None:
    """Text for people. It may run over several lines, and an empty one is none."""
    if isinstance(value, str):
        return _UNPRINTABLE.sub(" ", value.replace("\r\n", "\n")).strip() or None
    return text(value, field)


def one_of(words: tuple[str, ...], value: object, field: str) -> str:
    for word in words:
        if isinstance(value, str) and value.strip().lower() == word.lower():
            return word
    raise InputError(f"{field} must be {', '.join(words[:-1])} or {words[-1]}, not {quoted(value)}")


def number(value: Any, field: str, *, signed: bool = False) -> float:
    if type(value) is int and 0 <= value <= MAX_NUMBER:
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{field} must be a finite number, not {value}")
    if value < 0 and not signed:
        raise InputError(f"{field} must not be negative, but is {quoted(value)}")
    if not -MAX_NUMBER <= value <= MAX_NUMBER:  # type: ignore[operator]
        raise InputError(f"{field} is above the limit of {MAX_NUMBER:.0e}")
    return plain(value)  # type: ignore[arg-type]


def date(value: object, field: str) -> datetime.date:
    if isinstance(value, datetime.date):
        return value.date() if isinstance(value, datetime.datetime) else value
    if isinstance(value, str) and (found := re.fullmatch(r"(\d{4})-(\d\d?)-(\d\d?)", value.strip())):
        try:
            return datetime.date(*map(int, found.groups()))
        except ValueError:
            raise InputError(f"{field}: there is no such date as {value}") from None
    raise InputError(f"{field} must be a date like 2027-03-01, not {quoted(value)}")


def dates(value: object, field: str) -> tuple[datetime.date, ...]:
    return tuple(sorted({date(day, field) for day in sequence(value, field)}))


def moment(value: object, field: str) -> float | datetime.date:
    if isinstance(value, datetime.date) or (isinstance(value, str) and re.search(r"\d[-/]\d|\d\.\d+\.", value)):
        return date(value, field)
    return number(value, field)


def weekdays(value: object, field: str) -> tuple[str, ...]:
    numbers = set()
    for day in sequence(value, field):
        typed = day.strip().lower() if isinstance(day, str) else ""
        if not (fitting := [n for n, name in enumerate(_FULL_WEEKDAYS) if len(typed) > 1 and name.startswith(typed)]):
            raise InputError(f"{field}: {unknown('weekday', day, WEEKDAYS)}")
        numbers.add(fitting[0])
    return tuple(WEEKDAYS[n] for n in sorted(numbers))


def stretches(value: object, field: str) -> tuple[tuple[float, ...], ...]:
    pairs = tuple(tuple(number(end, field) for end in sequence(pair, field)) for pair in sequence(value, field))
    ends = [end for pair in pairs for end in pair]
    if any(len(pair) != 2 or pair[0] == pair[1] for pair in pairs) or any(a > b for a, b in pairwise(ends)):
        raise InputError(f"{field} must be pairs of times in order, like [[3, 5], [7, 8]], not {quoted(value)}")
    return pairs


def routes_by_activity(value: object, field: str) -> dict[str, tuple[str, ...]]:
    if not isinstance(value, Mapping):
        raise InputError(f'{field} must map activities to routes, like {{"walls": ["kit"]}}, not {quoted(value)}')
    return {
        text(name, f"an id in {field}"): tuple(
            text(route, f"a route in {field}") for route in sequence([ids] if isinstance(ids, str) else ids, field)
        )
        for name, ids in value.items()
    }


def whole_number(value: object, field: str) -> int:
    checked = number(value, field)
    if not isinstance(checked, int):
        raise InputError(f"{field} must be a whole number, not {checked}")
    return checked


def amounts(value: object, field: str, *, whole: bool = False) -> dict[str, Any]:
    if type(value) is not dict and not isinstance(value, Mapping):
        raise InputError(f'{field} must map ids to amounts, like {{"id": 2}}, not {quoted(value)}')
    if not value:
        return {}
    check = whole_number if whole else number
    checked = {
        text(key, f"an id in {field}"): check(
            n, field if type(n) is int and 0 <= n <= MAX_NUMBER else f"{field} {quoted(key)}"
        )
        for key, n in value.items()
    }
    if len(checked) < len(value):
        raise InputError(f"{field} names one id twice")
    return checked


def sequence(value: object, field: str) -> tuple[Any, ...]:
    if isinstance(value, list | tuple):
        return tuple(value)
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{field} must be a list, not {quoted(value)}")
    return tuple(value)


def sequence_of(kind: type[T], value: object, field: str) -> tuple[T, ...]:
    items = sequence(value, field)
    for item in items:
        if not isinstance(item, kind):
            if field == "after":  # an id stands for a plain link
                return tuple(each if isinstance(each, kind) else kind(each) for each in items)  # type: ignore[call-arg]
            raise InputError(f"{field} must hold {kind.__name__} objects, not {quoted(item)}")
    return items


def object_of(kind: type[T], value: object, field: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{field} must be an object of the class {kind.__name__}, not {quoted(value)}")
    return value
