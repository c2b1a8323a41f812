"""From a study file to the list of its runs. Everything is validated here, before any of them starts."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import InputError, naming, quoted, unknown
from ..search.stopping import StopCriteria
from .cases import Case, cases_of
from .contenders import Contender, contender_of, name_of
from .parameters import grid_of, table_of
from .spec import AlgorithmEntry, Budget, InstanceSet, MeasureName, Spec, read_spec
from .user_code import UserCode


@dataclass(frozen=True)
class Run:
    case: Case
    contender: Contender
    seed: int
    limits: dict[str, Any]
    threads: int

    @property
    def identity(self) -> dict[str, Any]:
        """What shapes the result. Names and paths do not, so renaming a contender or a file repeats nothing."""
        shaping = {
            "instance": self.case.fingerprint,
            "seed": self.seed,
            "limits": self.limits,
            "threads": self.threads,
        }
        return shaping | self.contender.identity

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self.identity, sort_keys=True).encode()).hexdigest()[:20]

    @property
    def weight(self) -> float:
        """A guess at its seconds."""
        return self.limits.get("time_limit") or self.limits.get("evaluations", 30_000) / 30_000

    def __str__(self) -> str:
        return f"{self.contender.name} on {self.case.name}, seed {self.seed}"


@dataclass(frozen=True)
class Study:
    name: str
    runs: list[Run]
    threads: int
    sources: dict[str, bytes]
    baseline: str | None = None
    measure: MeasureName = "cost"


def plan_study(path: Path, instances: Path | None, *, keyword_grids: bool = True) -> Study:
    """Without `keyword_grids`, a list for a function's keyword is one value, as in the first release."""
    spec = read_spec(path)
    with naming(path):
        if spec.tuning is not None:
            raise InputError("it has a table [tuning]; give it to rcpspmr tune, which writes the study to run")
        code = UserCode(path.parent / spec.code_folder)
        contenders = []
        for place, entry in entries_of(spec, code, keyword_grids):
            with naming(place):
                contenders.append(contender_of(entry, code))
        runs = runs_of(spec, contenders, instances or path.parent / spec.instance_folder)
        measure = measure_of(spec, contenders)
    return Study(spec.name or path.stem, runs, spec.threads, code.sources, spec.baseline, measure)


def entries_of(spec: Spec, code: UserCode, keyword_grids: bool = True) -> list[tuple[str, AlgorithmEntry]]:
    """One for each point of each entry's grid, with its place in the file."""
    groups, entries = [entry.name or "all" for entry in sets_of(spec.instances)], []
    for number, given in enumerate(spec.algorithms, 1):
        entry = AlgorithmEntry(algorithm=given) if isinstance(given, str) else given
        with naming(place := f"algorithms, entry {number}"):
            StopCriteria(**entry.limits())
            for group in set(entry.sets or ()) - set(groups):
                raise InputError(unknown("set", group, groups))
            entries += [(place, point) for point in grid_of(entry, name_of(entry), code, keyword_grids)]
    names = [name_of(entry) for _, entry in entries]
    _require_unique(names, "algorithms", "give each its own name")
    if spec.baseline is not None and spec.baseline not in names:
        raise InputError(f"baseline: {unknown('contender', spec.baseline, names)}")
    return entries


def runs_of(spec: Spec, contenders: list[Contender], folder: Path) -> list[Run]:
    """Seed by seed, so that a study that is stopped early has covered every instance."""
    seeds = seeds_of(spec.seeds)
    StopCriteria(**spec.limits())
    cases = cases_with_sets(spec.instances, folder)
    runs = [
        Run(case, contender, seed, budget_of(contender.name, contender.entry, entry, spec), spec.threads)
        for number, seed in enumerate(seeds)
        for case, entry in cases
        for contender in contenders
        if (contender.entry.sets is None or case.group in contender.entry.sets)
        and number < (contender.entry.seeds or len(seeds))
    ]
    if not runs:
        raise InputError("algorithms: none of them runs on any set")
    return runs


def seeds_of(given: int | list[int]) -> list[int]:
    seeds = list(range(1, given + 1)) if isinstance(given, int) else given
    if not seeds or len(set(seeds)) < len(seeds):
        raise InputError("seeds: give a count, or a list of different numbers")
    return seeds


def sets_of(entries: list[str | InstanceSet]) -> list[InstanceSet]:
    return [InstanceSet(path=entry) if isinstance(entry, str) else entry for entry in entries]


def cases_with_sets(entries: list[str | InstanceSet], folder: Path) -> list[tuple[Case, InstanceSet]]:
    cases = []
    for number, entry in enumerate(sets_of(entries), 1):
        with naming(f"instances, entry {number}"):
            StopCriteria(**entry.limits())
            cases += [(case, entry) for case in cases_of(entry, folder)]
    names = [f"{case.name} in set {case.group}" for case, _ in cases]
    _require_unique(names, "instances", "put them in sets with different names")
    return cases


def budget_of(name: str, *narrowest_first: Budget) -> dict[str, Any]:
    for budget in narrowest_first:
        if limits := budget.limits():
            return limits
    raise InputError(f"{quoted(name)} has no budget here; give time_limit or evaluations")


def measure_of(spec: Spec, contenders: list[Contender]) -> MeasureName:
    """What the contenders are compared by. Anything but the total cost needs the same fitness for all."""
    several = [len(contender.entry.weights or ()) > 1 for contender in contenders]
    measure = spec.measure or ("hypervolume" if all(several) else "cost")
    if measure == "cost":
        return measure
    first = contenders[0]
    for other in contenders:
        if _fitness(other.entry) != _fitness(first.entry):
            cause = f"{quoted(first.name)} and {quoted(other.name)} differ in their objective or weights"
            raise InputError(f'measure: {cause}, so they can only be compared with measure = "cost"')
    if measure == "objective" and (several[0] or not first.has_own_fitness):
        raise InputError('measure: "objective" needs an objective with one value')
    if measure == "hypervolume" and first.has_own_fitness and not several[0]:
        raise InputError('measure: "hypervolume" needs weights for two or more values of the objective')
    return measure


def _fitness(entry: AlgorithmEntry) -> Any:
    functions = entry.objective, entry.operators.get("evaluate")
    return [function and table_of(function) for function in functions], entry.weights or [-1]


def _require_unique(names: list[str], place: str, cure: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{place}: {quoted(name)} stands twice; {cure}")
