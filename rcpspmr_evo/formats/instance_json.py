"""The instance file, `rcpsp-mr/1`. Its fields are those that the model's classes declare."""

import datetime
import hashlib
import json
from functools import cache
from typing import Any

from ..errors import InputError, quoted, unknown
from ..input_limits import MAX_ACTIVITIES, MAX_NESTING
from ..model.declaration import REQUIRED, Declaration, declarations
from ..model.instance import Activity, Availability, Instance, Mode, Predecessor, Route, Setup
from . import json_text

FORMAT = "rcpsp-mr/1"

_ALWAYS_WRITTEN = {(Availability, "from"), (Availability, "capacity"), (Setup, "time")}


def parse(text: str, name: str) -> Instance:
    document = json_text.parse(text, FORMAT)
    if isinstance(document.get("activities"), list) and len(document["activities"]) > MAX_ACTIVITIES:
        raise InputError(f"activities: more than the limit of {MAX_ACTIVITIES:,}")
    return _built(Instance, {**document, "name": document.get("name") or name}, 0)


def render(instance: Instance) -> str:
    return json_text.render({"format": FORMAT, "name": instance.name, **_document(instance, prose=True)})


def fingerprint(instance: Instance) -> str:
    """Identifies the content, whatever its names, notes or file format. Checkpoints and studies store it."""
    content = {field: value for field, value in _document(instance, prose=False).items() if field != "name"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class _TooDeep(InputError):
    """Passes up without its path, which would fill the screen."""


def _built(owner: type, item: Any, depth: int) -> Any:
    """An object of the model from its fields. A null counts as absent."""
    if not isinstance(item, dict):
        if owner is Predecessor:
            return Predecessor(item)
        raise InputError(f"expected an object in {{ }}, not {quoted(item)}")
    known, values = _fields(owner), {}
    if not item.keys() <= known.keys():
        names = [*known, "format"] if owner is Instance else known
        raise InputError(unknown("field", next(key for key in item if key not in known), names))
    for key in _required(owner):
        if item.get(key) is None:
            raise InputError(f"the field {quoted(key)} is missing")
    if owner is Activity and item.get("routes") and depth >= MAX_NESTING:
        raise _TooDeep(f"activity {quoted(item['id'])}: routes nest deeper than the limit of {MAX_NESTING}")
    for key, value in item.items():
        if value is not None:
            field = known[key]
            nested = field.kind in ("object", "objects")
            values[field.name] = _nested(field, value, depth + (owner is Route)) if nested else value
    if owner is Activity and not values.get("modes") and not values.get("routes"):
        raise InputError("it needs at least one mode in 'modes', or 'routes'")
    return owner(**values)


def _nested(field: Declaration, value: Any, depth: int) -> Any:
    """The object or objects in a field, with the item's place added to any message."""
    many = field.kind == "objects"
    if many and not isinstance(value, list):
        raise InputError(f"{field.key} must be a list in [ ], not {quoted(value)}")
    built = []
    for number, item in enumerate(value if many else [value], 1):
        try:
            built.append(_built(field.holds, item, depth))
        except _TooDeep:
            raise
        except InputError as error:
            named = isinstance(item, dict) and isinstance(item.get("id"), str | int) and item["id"] != ""
            place = f"{field.holds.__name__.lower()} {quoted(str(item['id'])) if named else number}"
            raise InputError(f"{place if many else field.key}: {error}") from None
    return built if many else built[0]


@cache
def _fields(owner: type) -> dict[str, Declaration]:
    """By key, with the long lists last."""
    listed = sorted(declarations(owner), key=lambda field: field.holds in (Mode, Route, Activity))
    return {field.key: field for field in listed}


@cache
def _required(owner: type) -> list[str]:
    return [key for key, field in _fields(owner).items() if field.default is REQUIRED or field.holds is Activity]


def _document(value: Any, *, prose: bool) -> Any:
    """Model objects as plain data, without the fields that are at their default."""
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple):
        return [_document(item, prose=prose) for item in value]
    if isinstance(value, dict):
        return value
    if isinstance(value, datetime.date):
        return value.isoformat()
    owner: type = type(value)
    document = {
        key: _document(held, prose=prose)
        for key, field in _fields(owner).items()
        if (held := getattr(value, field.name)) != field.default
        or field.holds is Activity
        or (owner, key) in _ALWAYS_WRITTEN
        if prose or field.kind != "prose"
    }
    return value.id if owner is Predecessor and len(document) == 1 else document
