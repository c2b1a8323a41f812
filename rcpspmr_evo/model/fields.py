"""Checks of single values. Each returns the value in its one normal form."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar

from ..errors import InputError, quoted
from ..limits import MAX_NUMBER
from .numbers import plain

T = TypeVar("T")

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


def number(value: Any, field: str) -> float:
    if type(value) is int and 0 <= value <= MAX_NUMBER:
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{field} must be a finite number, not {value}")
    if value < 0:
        raise InputError(f"{field} must not be negative, but is {quoted(value)}")
    if float(min(value, 2 * MAX_NUMBER)) > MAX_NUMBER:
        raise InputError(f"{field} is above the limit of {MAX_NUMBER:.0e}")
    return plain(value)  # type: ignore[arg-type]


def optional_number(value: object, field: str) -> float | None:
    return None if value is None else number(value, field)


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
            raise InputError(f"{field} must hold {kind.__name__} objects, not {quoted(item)}")
    return items
