"""The settings and keywords of an algorithm's entry, and the grid that lists among them make."""

import copy
import inspect
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..errors import InputError, naming
from .spec import AlgorithmEntry
from .user_code import UserCode

SETTINGS = "settings"


class Parameter(NamedTuple):
    owner: str  # SETTINGS, "objective", or an operator's slot
    key: str

    def __str__(self) -> str:
        return self.key if self.owner == SETTINGS else f"{self.owner}.{self.key}"


def functions_of(entry: AlgorithmEntry) -> dict[str, str | dict[str, Any]]:
    return {**entry.operators, **({"objective": entry.objective} if entry.objective else {})}


def table_of(function: str | dict[str, Any]) -> dict[str, Any]:
    """A bare reference is short for a table without keywords."""
    return {"function": function} if isinstance(function, str) else dict(function)


def parameters_of(entry: AlgorithmEntry) -> dict[Parameter, Any]:
    tables = {SETTINGS: entry.settings, **functions_of(entry)}
    return {
        Parameter(owner, key): value
        for owner, table in tables.items()
        if isinstance(table, dict)
        for key, value in table.items()
    }


def with_values(entry: AlgorithmEntry, values: dict[Parameter, Any]) -> AlgorithmEntry:
    changed = copy.deepcopy(entry)
    tables: dict[str, Any] = {SETTINGS: changed.settings, **functions_of(changed)}
    for (owner, key), value in values.items():
        tables[owner][key] = value
    return changed


def declaration_of(keyword: Parameter, entry: AlgorithmEntry, code: UserCode) -> inspect.Parameter | None:
    """How a function declares one of its keywords, if that can be seen."""
    reference = parameters_of(entry).get(Parameter(keyword.owner, "function"))
    if not isinstance(reference, str):
        return None
    with naming(keyword.owner):
        function, _ = code.load(reference)
    try:
        return inspect.signature(function).parameters.get(keyword.key)
    except ValueError:
        return None


def grid_of(entry: AlgorithmEntry, name: str, code: UserCode, keywords: bool) -> Iterator[AlgorithmEntry]:
    """One entry for each combination of the values that are given as lists, named after them."""
    varied = {
        parameter: values
        for parameter, values in parameters_of(entry).items()
        if isinstance(values, list)
        and (parameter.owner == SETTINGS or (keywords and not _is_one_value(parameter, values, entry, code)))
    }
    for parameter in (parameter for parameter, values in varied.items() if not values):
        raise InputError(f"{'setting ' * (parameter.owner == SETTINGS)}{parameter}: the list of values is empty")
    labels = _labels(varied)
    for values in itertools.product(*varied.values()):
        point = with_values(entry, dict(zip(varied, values, strict=True)))
        if varied:
            point.algorithm = entry.algorithm or entry.name
            point.name = " ".join([name, *(f"{label}={value}" for label, value in zip(labels, values, strict=True))])
        yield point


def _is_one_value(keyword: Parameter, values: list[Any], entry: AlgorithmEntry, code: UserCode) -> bool:
    """A flat list, for a keyword whose default or annotation shows that it takes a sequence."""
    declared = declaration_of(keyword, entry, code)
    if declared is None or (values and all(isinstance(value, list) for value in values)):
        return False
    annotated = re.search(r"\b(list|tuple|sequence|iterable|collection)\b", str(declared.annotation), re.IGNORECASE)
    return isinstance(declared.default, list | tuple) or annotated is not None


def _labels(parameters: Iterable[Parameter]) -> list[str]:
    uses = Counter(parameter.key for parameter in parameters)
    return [parameter.key if uses[parameter.key] == 1 else str(parameter) for parameter in parameters]
