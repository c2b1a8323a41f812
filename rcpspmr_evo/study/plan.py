"""From a study file to the list of its runs. Everything is validated here, before any of them starts."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import InputError, naming, quoted, unknown
from ..search.limits import Limits
from .cases import Case, cases_of
from .contenders import Contender, contenders_of
from .spec import AlgorithmEntry, Budget, InstanceSet, read_spec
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

    def __str__(self) -> str:
        return f"{self.contender.name} on {self.case.name}, seed {self.seed}"


@dataclass(frozen=True)
class Study:
    name: str
    runs: list[Run]
    threads: int
    sources: dict[str, bytes]


def plan_study(path: Path, instances: Path | None) -> Study:
    spec = read_spec(path)
    with naming(path):
        seeds = list(range(1, spec.seeds + 1)) if isinstance(spec.seeds, int) else spec.seeds
        if not seeds or len(set(seeds)) < len(seeds):
            raise InputError("seeds: give a count, or a list of different numbers")
        Limits(**spec.limits())
        sets = [InstanceSet(path=entry) if isinstance(entry, str) else entry for entry in spec.instances]
        entries = [AlgorithmEntry(algorithm=entry) if isinstance(entry, str) else entry for entry in spec.algorithms]
        code = UserCode(path.parent)
        contenders = _contenders(entries, [entry.name or "all" for entry in sets], code)
        runs, cases = [], []
        for number, entry in enumerate(sets, 1):
            with naming(f"instances, entry {number}"):
                Limits(**entry.limits())
                found = cases_of(entry, instances or path.parent)
                cases += found
                runs += [
                    Run(case, contender, seed, _budget(contender, entry, spec), spec.threads)
                    for seed in seeds
                    for case in found
                    for contender in contenders
                    if (contender.entry.sets is None or case.group in contender.entry.sets)
                    and seed in seeds[: contender.entry.seeds]
                ]
        _require_unique(
            [f"{case.name} in set {case.group}" for case in cases],
            "instances",
            "put them in sets with different names",
        )
        if not runs:
            raise InputError("algorithms: none of them runs on any set")
    # Seed by seed, so that a study that is stopped early has covered every instance.
    return Study(
        spec.name or path.stem, sorted(runs, key=lambda run: seeds.index(run.seed)), spec.threads, code.sources
    )


def _contenders(entries: list[AlgorithmEntry], groups: list[str], code: UserCode) -> list[Contender]:
    contenders: list[Contender] = []
    for number, entry in enumerate(entries, 1):
        with naming(f"algorithms, entry {number}"):
            Limits(**entry.limits())
            for group in set(entry.sets or ()) - set(groups):
                raise InputError(unknown("set", group, groups))
            contenders += contenders_of(entry, code)
    _require_unique([contender.name for contender in contenders], "algorithms", "give each its own name")
    return contenders


def _budget(contender: Contender, *wider: Budget) -> dict[str, Any]:
    for budget in (contender.entry, *wider):
        if limits := budget.limits():
            return limits
    raise InputError(f"{quoted(contender.name)} has no budget here; give time_limit or evaluations")


def _require_unique(names: list[str], place: str, cure: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{place}: {quoted(name)} stands twice; {cure}")
