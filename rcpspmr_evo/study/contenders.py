"""The algorithms of a study, each with its settings and the user's own parts."""

import inspect
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..chromosome.individual import part_number
from ..errors import InputError, naming, unknown
from ..model.instance import Instance
from ..operators import on_part
from ..registry import Algorithm, find_algorithm
from ..search.settings import as_plain_data, checked_settings
from ..toolbox import Toolbox, accepts, make_toolbox
from .spec import AlgorithmEntry
from .user_code import UserCode

# How many arguments the algorithms call each with.
_SLOTS = {
    "individual": 0,
    "evaluate": 1,
    "mate": 2,
    "mutate": 1,
    "select": 2,
    "survive": 2,
    "neighbour": 1,
    "improve": 1,
    "neighbourhood": 1,
}


@dataclass(frozen=True)
class Contender:
    name: str
    entry: AlgorithmEntry
    algorithm: str | Algorithm
    settings: dict[str, Any]
    operators: dict[str, Callable[..., Any]]
    objective: Callable[..., Any] | None
    identity: dict[str, Any]
    """Everything that shapes its runs, as data."""

    def toolbox(self, instance: Instance) -> Toolbox:
        """A user's function is handed `instance`, `toolbox` and `rng` if it has parameters of those names."""
        objective = self.objective
        if objective is not None and accepts(objective, "instance"):
            objective = partial(objective, instance=instance)
        toolbox = make_toolbox(instance, objective=objective)
        offered = {"instance": instance, "toolbox": toolbox, "rng": toolbox.rng}
        for slot, function in self.operators.items():
            toolbox.register(slot, function, **{key: value for key, value in offered.items() if accepts(function, key)})
        return toolbox


def contenders_of(entry: AlgorithmEntry, code: UserCode) -> Iterator[Contender]:
    """One for each combination of the settings that are given as lists."""
    reference = entry.algorithm or entry.name
    if reference is None:
        raise InputError("name an algorithm")
    is_own = ":" in reference or "." in reference
    function, source = code.load(reference) if is_own else (find_algorithm(reference), "")
    parts, sources = {}, {"algorithm": source}
    for slot, given in [
        *entry.operators.items(),
        *([("objective", entry.objective)] if entry.objective else []),
    ]:
        if slot not in _SLOTS and given is not entry.objective:
            raise InputError(unknown("operator", slot, _SLOTS))
        with naming(slot):
            parts[slot], sources[slot] = _bound(given, _SLOTS.get(slot, 1), code)
    objective = parts.pop("objective", None)
    if reference == "exact" and (objective or "evaluate" in parts):
        raise InputError("exact minimises the total cost, and cannot use another fitness")

    varied = {key: values for key, values in entry.settings.items() if isinstance(values, list)}
    for key in (key for key, values in varied.items() if not values):
        raise InputError(f"setting {key}: the list of values is empty")
    for values in itertools.product(*varied.values()):
        choice = dict(zip(varied, values, strict=True))
        settings = checked_settings(reference, function, entry.settings | choice)
        name = " ".join(
            [entry.name or reference.rpartition(":")[2], *(f"{key}={value}" for key, value in choice.items())]
        )
        identity = {
            "algorithm": reference,
            "settings": as_plain_data(settings),
            "operators": as_plain_data(entry.operators),
            "objective": as_plain_data(entry.objective),
            "sources": sources,
        }
        yield Contender(
            name,
            entry,
            function if is_own else reference,
            entry.settings | choice,
            parts,
            objective,
            identity,
        )


def _bound(given: str | dict[str, Any], arguments: int, code: UserCode) -> tuple[Callable[..., Any], str]:
    """A reference, or a table with `function`, perhaps the `part` to apply it to, and its keywords."""
    keywords = {"function": given} if isinstance(given, str) else dict(given)
    if not isinstance(reference := keywords.pop("function", None), str):
        raise InputError('expected "file.py:name", or a table with such a function')
    part = keywords.pop("part", None)
    function, source = code.load(reference)
    offered = {key: None for key in ("instance", "toolbox", "rng") if accepts(function, key) and part is None}
    try:
        inspect.signature(function).bind(*[None] * arguments, **offered | keywords)
    except TypeError as error:
        raise InputError(f"{reference} cannot be called like that: {error}") from None
    except ValueError:  # it shows no signature
        pass
    if part is not None:
        part_number(str(part))
        return partial(on_part, part, function, **keywords), source
    return partial(function, **keywords), source
