"""A field is declared once, in its class's annotation. Validation, JSON and the table follow from that."""

import dataclasses
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from . import fields

REQUIRED: Any = dataclasses.MISSING

CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "id": fields.text,
    "prose": fields.prose,  # text for people, which never changes the answer
    "count": fields.whole_number,
    "number": fields.number,
    "money": fields.number,
    "span": fields.number,  # a length of time
    "lag": partial(fields.number, signed=True),
    "morning": fields.moment,  # a time, or a date that stands for its morning
    "evening": fields.moment,
    "date": fields.date,
    "dates": fields.dates,
    "weekdays": fields.weekdays,
    "units": partial(fields.amounts, whole=True),  # by resource
    "amounts": fields.amounts,  # by material
    "routes by activity": fields.routes_by_activity,
    "stretches": fields.stretches,
}
"""By kind of field. The other kinds are "choice", "object" and "objects", which follow from the field's type."""


class Means(NamedTuple):
    """What a field holds. `rule` names the scheduling rule that a value other than the default brings in."""

    kind: str
    help: str
    rule: str = ""


class Declaration(NamedTuple):
    name: str
    key: str  # in files; `from_` is `from` there
    kind: str
    help: str
    rule: str
    default: Any
    holds: Any  # the class of an "object" or of "objects"; the words of a "choice"
    check: Callable[[Any, str], Any]


@cache
def declarations(owner: type) -> tuple[Declaration, ...]:
    hints, found = get_type_hints(owner, include_extras=True), []
    for field in dataclasses.fields(owner):
        annotation, means = get_args(hints[field.name])
        default = {} if field.default_factory is dict else field.default
        holds, check = _checker(annotation, means.kind)
        key = field.name.rstrip("_")
        found.append(Declaration(field.name, key, means.kind, means.help, means.rule, default, holds, check))
    return tuple(found)


class Declared:
    """The base of frozen data classes that check each field, and leave it in its one normal form."""

    __slots__ = ()

    def __post_init__(self) -> None:
        owner: type = type(self)
        for name, key, default, check in _checks(owner):
            if (value := getattr(self, name)) is not default:
                object.__setattr__(self, name, check(value, key))


@cache
def _checks(owner: type) -> list[tuple[str, str, Any, Any]]:
    return [(each.name, each.key, each.default, each.check) for each in declarations(owner)]


def _checker(annotation: Any, kind: str) -> tuple[Any, Callable[[Any, str], Any]]:
    if kind == "choice":
        return get_args(annotation), partial(fields.one_of, get_args(annotation))
    if kind not in ("object", "objects"):
        return None, CHECKS[kind]
    holds = annotation
    while get_origin(holds):
        holds = get_args(holds)[0]
    return holds, partial(fields.sequence_of if kind == "objects" else fields.object_of, holds)
