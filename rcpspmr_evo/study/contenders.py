"""The algorithms of a study, each with its settings and the user's own parts."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..chromosome.individual import part_number
from ..errors import InputError, naming, unknown
from ..model.instance import Instance
from ..operators import on_part
from ..registry import Algorithm, find_algorithm
from ..search.settings import as_plain_data, checked_settings, settings_of
from ..toolbox import Toolbox, accepts, make_toolbox
from .parameters import functions_of, table_of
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
# The settings that the digests of `rcpsp-mr-run/1` always hold. Never add to these: stored runs would not be found.
_FIRST_SETTINGS = {
    "auto": "anneal race prices justify prove",
    "ga-mr": "population pairs mutated",
    "pso-mr": "particles mutants c1 c2 w_max w_min",
    "exact": "threads model",
    "islands": "islands interval migrants population pairs mutated",
    "sa": "hot cold steps",
    "tabu": "candidates tenure",
    "aco": "ants evaporation strays descent",
    "nsga2": "population crossover",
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
    imports: str
    """A digest of the files that its code imports. A stored run that states another is out of date."""

    @property
    def function(self) -> Algorithm:
        return find_algorithm(self.algorithm) if isinstance(self.algorithm, str) else self.algorithm

    @property
    def has_own_fitness(self) -> bool:
        return self.objective is not None or "evaluate" in self.operators

    def toolbox(self, instance: Instance) -> Toolbox:
        """A user's function is handed `instance`, `toolbox` and `rng` if it has parameters of those names."""
        objective = self.objective
        if objective is not None and accepts(objective, "instance"):
            objective = partial(objective, instance=instance)
        weights: dict[str, Any] = {"weights": tuple(self.entry.weights)} if self.entry.weights else {}
        toolbox = make_toolbox(instance, objective=objective, **weights)
        offered = {"instance": instance, "toolbox": toolbox, "rng": toolbox.rng}
        for slot, function in self.operators.items():
            toolbox.register(slot, function, **{key: value for key, value in offered.items() if accepts(function, key)})
        return toolbox


def algorithm_of(entry: AlgorithmEntry, code: UserCode) -> tuple[str, Algorithm, str]:
    """Its reference, its function and, if it is the user's own, the digest of its source."""
    reference = entry.algorithm or entry.name
    if reference is None:
        raise InputError("name an algorithm")
    function, source = code.load(reference) if ":" in reference or "." in reference else (find_algorithm(reference), "")
    return reference, function, source


def name_of(entry: AlgorithmEntry) -> str:
    return entry.name or (entry.algorithm or "").rpartition(":")[2]


def contender_of(entry: AlgorithmEntry, code: UserCode) -> Contender:
    """For an entry in which every setting and keyword has one value."""
    reference, function, source = algorithm_of(entry, code)
    parts, sources = {}, {"algorithm": source}
    for slot in set(entry.operators) - set(_SLOTS):
        raise InputError(unknown("operator", slot, _SLOTS))
    for slot, given in functions_of(entry).items():
        with naming(slot):
            parts[slot], sources[slot] = _bound(given, _SLOTS.get(slot, 1), code)
    objective = parts.pop("objective", None)
    if reference == "exact" and (objective or "evaluate" in parts):
        raise InputError("exact minimises the total cost, and cannot use another fitness")
    if entry.weights and not (objective or "evaluate" in parts):
        raise InputError("weights are for the values of an objective; name one")
    if entry.weights and not all(0 < abs(weight) < math.inf for weight in entry.weights):
        raise InputError("weights: each is a number below 0, to minimise, or above 0, to maximise")
    identity = {
        "algorithm": reference,
        "settings": as_plain_data(_shaping(reference, function, entry.settings)),
        "operators": as_plain_data(entry.operators),
        "objective": as_plain_data(entry.objective),
        "sources": sources,
    } | ({"weights": entry.weights} if entry.weights else {})
    algorithm = function if source else reference
    imports = code.imports_digest([reference, *(table_of(given)["function"] for given in functions_of(entry).values())])
    return Contender(name_of(entry), entry, algorithm, entry.settings, parts, objective, identity, imports)


def _shaping(reference: str, function: Algorithm, given: dict[str, Any]) -> dict[str, Any]:
    """The settings that identify a run. One that an algorithm has gained counts only where it is not the default."""
    values, declared = checked_settings(reference, function, given), settings_of(function)
    always = _FIRST_SETTINGS[reference].split() if reference in _FIRST_SETTINGS else values
    return {key: value for key, value in values.items() if key in always or value != declared[key].default}


def _bound(given: str | dict[str, Any], arguments: int, code: UserCode) -> tuple[Callable[..., Any], str]:
    """A reference, or a table with `function`, perhaps the `part` to apply it to, and its keywords."""
    keywords = table_of(given)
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
