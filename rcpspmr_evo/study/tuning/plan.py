"""From a study file with ranges to what must be tuned, and on what. Everything is validated here."""

import dataclasses
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError, naming, quoted
from ...formats.instance_json import fingerprint
from ...search.stopping import StopCriteria
from ..cases import Case
from ..contenders import Contender, contender_of, name_of
from ..parameters import Parameter, with_values
from ..plan import Run, budget_of, cases_with_sets, entries_of, measure_of, runs_of, seeds_of
from ..spec import AlgorithmEntry, MeasureName, Spec, Tuning, read_spec
from ..user_code import UserCode
from .ranges import Range, ranges_of


@dataclass(frozen=True)
class Candidate:
    """A contender with ranges."""

    entry: AlgorithmEntry
    ranges: dict[Parameter, Range]
    training: list[Run]
    """With its starting values."""

    @property
    def name(self) -> str:
        return name_of(self.entry)

    @property
    def key(self) -> str:
        """Of everything that shapes its trials."""
        spaces = {str(parameter): repr(each.distribution) for parameter, each in self.ranges.items()}
        shaping = [spaces, [run.key for run in self.training]]
        return hashlib.sha256(json.dumps(shaping, sort_keys=True).encode()).hexdigest()[:20]

    def entry_with(self, values: dict[str, Any]) -> AlgorithmEntry:
        return with_values(self.entry, {parameter: values[str(parameter)] for parameter in self.ranges})


@dataclass(frozen=True)
class TuningPlan:
    name: str
    spec: Spec
    tuning: Tuning
    entries: list[AlgorithmEntry]
    """All contenders, also those without ranges."""
    candidates: list[Candidate]
    measure: MeasureName
    code: UserCode
    folders: tuple[Path, Path]
    """Where the paths of code and of instances start."""


def plan_tuning(path: Path, instances: Path | None) -> TuningPlan:
    spec = read_spec(path)
    folders = path.parent / spec.code_folder, instances or path.parent / spec.instance_folder
    with naming(path):
        if (tuning := spec.tuning) is None:
            raise InputError("there is no table [tuning]; add one with the training instances and the number of runs")
        code, found = UserCode(folders[0]), []
        for place, entry in entries_of(spec, code):
            with naming(place):
                ranges = ranges_of(entry, code)
                if ranges and entry.limits():
                    raise InputError("all that are tuned get the same budget; give it at the top or for each set")
                start = with_values(entry, {parameter: each.start for parameter, each in ranges.items()})
                found.append((entry, ranges, contender_of(start, code)))
                _load_choices(start, ranges, code)
        contenders = [contender for _, _, contender in found]
        tested = [run.case for run in runs_of(spec, contenders, folders[1])]
        with naming("tuning"):
            training = _training(spec, tuning, contenders[0], folders[1])
            _require_apart([run.case for run in training], tested)
        candidates = [
            Candidate(entry, ranges, [dataclasses.replace(run, contender=start) for run in training])
            for entry, ranges, start in found
            if ranges
        ]
        if not candidates:
            raise InputError("algorithms: none has a range, such as settings.population = { low = 10, high = 200 }")
        measure = measure_of(spec, contenders)
    entries = [entry for entry, _, _ in found]
    return TuningPlan(spec.name or path.stem, spec, tuning, entries, candidates, measure, code, folders)


def _load_choices(start: AlgorithmEntry, ranges: dict[Parameter, Range], code: UserCode) -> None:
    """A misspelt function or part shows now, and the workers get every file that a trial may need."""
    for parameter in ranges:
        for choice in ranges[parameter].ends if parameter.key in ("function", "part") else ():
            contender_of(with_values(start, {parameter: choice}), code)


def _training(spec: Spec, tuning: Tuning, contender: Contender, folder: Path) -> list[Run]:
    StopCriteria(**tuning.limits())
    cases = cases_with_sets(tuning.instances, folder)
    runs = [
        Run(case, contender, seed, budget_of(case.name, entry, tuning, spec), spec.threads)
        for seed in seeds_of(tuning.seeds)
        for case, entry in cases
    ]
    if any(not {"time_limit", "evaluations"} & set(run.limits) for run in runs):
        raise InputError("give time_limit or evaluations; a generation's size depends on what is tuned")
    if tuning.runs < 2 * len(runs):
        raise InputError(f"runs: one trial takes {len(runs)} runs, so give {2 * len(runs)} at the very least")
    return runs


def _require_apart(training: list[Case], tested: list[Case]) -> None:
    """By content: another name, file format or overhead does not make a project unseen."""

    def by_content(cases: list[Case]) -> dict[str, Case]:
        distinct = {case.fingerprint: case for case in cases}.values()
        return {fingerprint(dataclasses.replace(case.instance, overhead=1)): case for case in distinct}

    test_cases = by_content(tested)
    for content, case in by_content(training).items():
        if content in test_cases:
            cause = f"the training instance {quoted(case.name)} is the test instance {quoted(test_cases[content].name)}"
            raise InputError(f"{cause}; train on others, or generate them with another seed")
