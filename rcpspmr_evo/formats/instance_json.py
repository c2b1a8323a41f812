"""The instance file, `rcpsp-mr/1`."""

import dataclasses
import hashlib
import json
from collections.abc import Callable
from functools import cache
from typing import Any

from ..errors import InputError, quoted, unknown
from ..limits import MAX_ACTIVITIES, MAX_NESTING
from ..model.instance import Activity, Instance, Material, Mode, Predecessor, Resource, Route
from . import json_text

FORMAT = "rcpsp-mr/1"

_REQUIRED: dict[type, tuple[str, ...]] = {
    Instance: ("overhead", "activities"),
    Route: ("id", "activities"),
    Mode: ("duration",),
}
_FIELD_ORDER = [
    *("name", "overhead", "id", "after", "lag", "release", "deadline", "capacity", "price", "stock"),
    *("resource", "level", "duration", "rate", "cost", "uses", "resources", "materials"),
    *("modes", "routes", "activities"),
]


def parse(text: str, name: str) -> Instance:
    document = _fields(Instance, json_text.parse(text, FORMAT))
    if isinstance(document["activities"], list) and len(document["activities"]) > MAX_ACTIVITIES:
        raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")
    _build(document, "resources", "resource", lambda item: Resource(**_fields(Resource, item)))
    _build(document, "materials", "material", lambda item: Material(**_fields(Material, item)))
    _build(document, "activities", "activity", lambda item: _activity(item, 0))
    return Instance(**{**document, "name": document.get("name") or name})


def render(instance: Instance) -> str:
    return json_text.render({"format": FORMAT, "name": instance.name, **_document(instance)})


def fingerprint(instance: Instance) -> str:
    """Identifies the content, whatever its name or file format. Checkpoints and studies store it."""
    content = {field: value for field, value in _document(instance).items() if field != "name"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _activity(item: Any, depth: int) -> Activity:
    fields = _fields(Activity, item)
    if "routes" in fields and depth >= MAX_NESTING:
        raise _TooDeep(f"activity {quoted(fields['id'])}: routes nest deeper than the limit of {MAX_NESTING}")
    _build(fields, "after", "predecessor", _predecessor)
    _build(fields, "modes", "mode", lambda mode: Mode(**_fields(Mode, mode)))
    _build(fields, "routes", "route", lambda route: _route(route, depth + 1))
    if not fields.get("modes") and not fields.get("routes"):
        raise InputError("it needs at least one mode in 'modes', or 'routes'")
    return Activity(**fields)


def _predecessor(item: Any) -> Predecessor:
    return Predecessor(**_fields(Predecessor, item)) if isinstance(item, dict) else Predecessor(item)


def _route(item: Any, depth: int) -> Route:
    fields = _fields(Route, item)
    _build(fields, "activities", "activity", lambda activity: _activity(activity, depth))
    return Route(**fields)


class _TooDeep(InputError):
    """Passes up without its path, which would fill the screen."""


def _build(fields: dict[str, Any], key: str, kind: str, make: Callable[[Any], object]) -> None:
    """Replace the list `fields[key]` by model objects, adding the item's place to any message."""
    items = fields.get(key)
    if items is None:
        return
    if not isinstance(items, list):
        raise InputError(f"{key} must be a list in [ ], not {quoted(items)}")
    for index, item in enumerate(items):
        try:
            items[index] = make(item)
        except _TooDeep:
            raise
        except InputError as error:
            named = isinstance(item, dict) and isinstance(item.get("id"), str | int) and item["id"] != ""
            raise InputError(f"{kind} {quoted(str(item['id'])) if named else index + 1}: {error}") from None


def _fields(kind: type, item: Any) -> dict[str, Any]:
    """The object's fields, all known to `kind`. A null counts as absent."""
    if not isinstance(item, dict):
        raise InputError(f"expected an object in {{ }}, not {quoted(item)}")
    known = _defaults(kind)
    if not item.keys() <= known.keys():
        names = [*known, "format"] if kind is Instance else known
        raise InputError(unknown("field", next(key for key in item if key not in known), names))
    if None in item.values():
        item = {key: value for key, value in item.items() if value is not None}
    for key in _REQUIRED.get(kind, ("id",)):
        if key not in item:
            raise InputError(f"the field {quoted(key)} is missing")
    return item


@cache
def _defaults(kind: type) -> dict[str, Any]:
    fields = sorted(dataclasses.fields(kind), key=lambda field: _FIELD_ORDER.index(field.name))
    return {field.name: {} if field.default_factory is dict else field.default for field in fields}


def _document(value: Any) -> Any:
    """Model objects as plain data, without the fields that are at their default."""
    if isinstance(value, tuple):
        return [_document(item) for item in value]
    if isinstance(value, Predecessor) and not value.lag:
        return value.id
    if not isinstance(value, Instance | Activity | Route | Mode | Predecessor | Resource | Material):
        return value
    kind: type = type(value)
    return {
        name: _document(getattr(value, name))
        for name, default in _defaults(kind).items()
        if getattr(value, name) != default or name in _REQUIRED.get(kind, ())
    }
