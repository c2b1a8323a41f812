"""A study's results, arranged by instance and contender, and what each is held against."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from ..model.result import Result
from .cases import Case
from .contenders import Contender
from .measures import Hypervolume, Measure, measure_for
from .plan import Run, Study
from .spec import MeasureName
from .store import SOURCE, Finished

Key = tuple[str, str]  # a set, and an instance of it
ALL_SETS = "all sets"
_TOLERANCE = 1e-6  # that of "optimal"


@dataclass(frozen=True)
class Standard:
    """What is known of one instance, from its listing and from all runs on it."""

    best: float
    """The listed best known value, or else the best of any run. Infinite if there is neither."""
    reference: float
    """What gaps are to: `best`, or a listed lower bound where no best value is listed."""
    scale: float
    """What counts as 100%: the size of the reference or, if that is 0, of the value farthest from it."""
    bound: float | None
    """On the total cost."""
    bound_has_scale: bool
    """False if 0 lies between the bound and a run's cost, where a percentage of the bound means nothing."""
    infeasible: bool

    def gap(self, value: float) -> float:
        return math.inf if value == math.inf else 100 * (value - self.reference) / self.scale


@dataclass(frozen=True)
class Outcome:
    run: Run
    result: Result
    versions: dict[str, str]
    standard: Standard
    value: float
    """By the study's measure. Less is better, and it is infinite without a schedule."""

    @property
    def answered(self) -> bool:
        """With a schedule that has a finite value or, where there is none, with a proof of that."""
        return self.result.status == "infeasible" if self.standard.infeasible else self.value < math.inf

    @property
    def proved(self) -> bool:
        return self.answered and self.result.status in ("optimal", "infeasible")

    @property
    def gap(self) -> float:
        """In percent. The right answer on an infeasible instance has none, and no answer an infinite one."""
        if not self.answered:
            return math.inf
        return 0.0 if self.standard.infeasible else self.standard.gap(self.value)

    @property
    def at_best(self) -> bool:
        return self.answered and (self.standard.infeasible or not is_below(self.standard.best, self.value))

    @property
    def above_bound(self) -> float | None:
        bound, cost = self.standard.bound, self.result.total_cost
        if bound is None or cost is None or not self.standard.bound_has_scale:
            return None
        return 100 * (cost - bound) / abs(bound) if bound else 0.0

    @property
    def seconds_to_best(self) -> float:
        return self.result.history[-1].seconds if self.result.history else math.nan

    @property
    def is_from_first_release(self) -> bool:
        return SOURCE not in self.versions

    @property
    def improve_decodes(self) -> int | None:
        """The first release did not count them."""
        return None if self.is_from_first_release else self.result.improve_decodes


class Findings:
    def __init__(self, study: Study, finished: dict[str, Finished]) -> None:
        self.study = study
        done: dict[Key, list[Run]] = defaultdict(list)
        for run in (run for run in study.runs if run.key in finished):
            done[run.case.group, run.case.name].append(run)
        self.cells: dict[Key, dict[str, list[Outcome]]] = {}
        self.standards: dict[Key, Standard] = {}
        self.groups: dict[str, list[Key]] = {}
        for key, runs in done.items():
            results = [finished[run.key].result for run in runs]
            measure = measure_for(study.measure, runs[0].contender.entry.weights, results)
            self.standards[key] = standard = _standard(runs[0].case, results, measure, study.measure)
            self.groups.setdefault(key[0], []).append(key)
            for run, result in zip(runs, results, strict=True):
                outcome = Outcome(run, result, finished[run.key].versions, standard, measure(result))
                self.cells.setdefault(key, {}).setdefault(run.contender.name, []).append(outcome)
        self.contenders: dict[str, Contender] = {run.contender.name: run.contender for run in study.runs}
        self.planned = Counter(((run.case.group, run.case.name), run.contender.name) for run in study.runs)
        """How many runs a contender has on an instance, with those that failed."""

    def outcomes(self, keys: Iterable[Key] | None = None, name: str | None = None) -> list[Outcome]:
        cells = (self.cells[key] for key in (self.cells if keys is None else keys))
        return [each for cell in cells for owner, runs in cell.items() if name in (None, owner) for each in runs]

    def scopes(self) -> list[tuple[str, list[Key]]]:
        """Each set, and all of them together. There, runs that stand in two sets count once."""
        once = {frozenset(outcome.run.key for outcome in self.outcomes([key])): key for key in self.cells}
        return [*self.groups.items(), *[(ALL_SETS, list(once.values()))] * (len(self.groups) > 1)]

    def mean_gap(self, key: Key, name: str) -> float:
        """Over the seeds; infinite if any gave no answer."""
        return fmean(outcome.gap for outcome in self.cells[key][name])

    def gap_sample(self, keys: list[Key], name: str) -> list[float]:
        """Over the runs with a schedule: each instance's mean gap, or each seed's gap if there is one instance."""
        found = ([outcome.gap for outcome in self.outcomes([key], name) if outcome.result.feasible] for key in keys)
        gaps = [finite for each in found if (finite := list(filter(math.isfinite, each)))]
        return gaps[0] if len(keys) == 1 and gaps else list(map(fmean, gaps))

    def standing(self, keys: list[Key], name: str) -> tuple[float, float]:
        """Less is better: the share of runs without an answer, and then the mean gap."""
        return 1 - self.answered_share(keys, name), round(fmean(self.gap_sample(keys, name) or [math.inf]), 9)

    def answered_share(self, keys: list[Key], name: str) -> float:
        """A failed run is no answer, or failing on the hard instances would be a way to come first."""
        answered = sum(outcome.answered for outcome in self.outcomes(keys, name))
        return answered / sum(self.planned[key, name] for key in keys)

    def ranked(self, keys: list[Key]) -> list[str]:
        """Those that ran there, best first."""
        present = (name for name in self.contenders if self.shared(keys, [name]))
        return sorted(present, key=lambda name: self.standing(keys, name))

    def shared(self, keys: list[Key], names: Iterable[str]) -> list[Key]:
        """The instances on which all of them ran."""
        return [key for key in keys if all(name in self.cells[key] for name in names)]


def is_below(value: float, other: float) -> bool:
    return value < other and not math.isclose(value, other, rel_tol=_TOLERANCE, abs_tol=1e-9)


def mean_of(values: Iterable[float | None]) -> float | None:
    """Of those that there are."""
    finite = [value for value in values if value is not None and math.isfinite(value)]
    return fmean(finite) if finite else None


def _standard(case: Case, results: list[Result], measure: Measure, name: MeasureName) -> Standard:
    values = list(filter(math.isfinite, map(measure, results)))
    best = reference = measure.of_all if isinstance(measure, Hypervolume) else min(values, default=math.inf)
    if name == "cost" and case.upper is not None:
        best = reference = case.upper
    elif name == "cost" and case.lower:  # collections list 0 where nobody has proved a bound
        reference = case.lower
    scale = abs(reference) or max(map(abs, values), default=0) or 1

    bounds = [case.lower, *(result.lower_bound for result in results if result.status != "infeasible")]
    bound = max((each for each in bounds if each is not None), default=None)
    costs = [result.total_cost for result in results if result.total_cost is not None]
    has_scale = bound is not None and all(cost == bound or cost * bound > 0 for cost in costs)
    proved_infeasible = any(result.status == "infeasible" for result in results) and not costs and case.upper is None
    return Standard(best, reference, scale, bound, has_scale, case.infeasible or proved_infeasible)
