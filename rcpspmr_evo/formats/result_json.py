"""The result file, `rcpsp-mr-result/1`. Fields that other programs add to it are ignored."""

import dataclasses
import math
from typing import Any

import msgspec

from ..errors import InputError
from ..model import fields
from ..model.result import Result, WiderCost, cost_from
from . import json_text

FORMAT = "rcpsp-mr-result/1"
_FIRST = ("instance", "algorithm", "seed", "status", "total_cost", "lower_bound", "makespan", "cost")


def parse(text: str) -> Result:
    return from_document(json_text.parse(text, FORMAT))


def render(result: Result) -> str:
    return json_text.render(to_document(result))


def from_document(document: dict[str, Any]) -> Result:
    if "schedule" not in document:
        raise InputError("the field 'schedule' is missing")
    _ids_as_text(document)
    try:
        result = msgspec.convert({**document, "logbook": None}, Result)
        for solution, stored in zip([result, *result.front], [document, *document.get("front", ())], strict=True):
            if solution.cost is not None:
                solution.cost = cost_from(msgspec.convert(stored["cost"], WiderCost).by_kind())
        _require_finite_times(result)
        return result
    except msgspec.ValidationError as error:
        cause, _, place = str(error).replace("`", "").partition(" - at $.")
        raise InputError(f"{place}: {cause}" if place else cause) from None


def _require_finite_times(result: Result) -> None:
    """Python writes NaN and Infinity into JSON without a word."""
    for index, row in enumerate(result.schedule):
        times = [row.start, row.finish, *(end for part in row.parts or () for end in part)]
        if any(isinstance(time, float) and not math.isfinite(time) for time in times):
            raise InputError(f"schedule[{index}]: its times are not finite")


def to_document(result: Result) -> dict[str, Any]:
    document = msgspec.to_builtins(dataclasses.replace(result, logbook=None))
    del document["logbook"]
    for solution in (document, *document["front"]):
        _drop_unused(solution)
    return {"format": FORMAT, **dict.fromkeys(_FIRST), **document}


def _drop_unused(solution: dict[str, Any]) -> None:
    """A project that does without a rule has none of that rule's fields in its result."""
    for part in (solution["cost"] or {}, *solution["schedule"]):
        for key in [key for key, value in part.items() if value is None and key != "resource"]:
            del part[key]
    if not solution["orders"] and "ordering" not in (solution["cost"] or {}):
        del solution["orders"]
    for key in ("peaks", "objectives", "weights", "improve_decodes", "ignored_operators"):
        if not solution.get(key, True):
            del solution[key]


def _ids_as_text(document: dict[str, Any]) -> None:
    if isinstance(routes := document.get("routes"), dict):
        document["routes"] = {key: fields.text(route, f"routes.{key}") for key, route in routes.items()}
    rows = document["schedule"]
    for index, row in enumerate(rows if isinstance(rows, list) else []):
        for key in ("activity", "resource", "level"):
            if isinstance(row, dict) and row.get(key) is not None:
                row[key] = fields.text(row[key], f"schedule[{index}].{key}")
