"""A study's results, arranged by instance and contender, with the figures that the report shows."""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from ..model.result import Result
from .plan import Run, Study

Key = tuple[str, str]  # a set, and an instance of it


@dataclass(frozen=True)
class Outcome:
    run: Run
    result: Result

    @property
    def cost(self) -> float:
        """Infinite without a feasible schedule."""
        return math.inf if self.result.total_cost is None else self.result.total_cost

    @property
    def seconds_to_best(self) -> float:
        return self.result.history[-1].seconds if self.result.history else math.nan


class Findings:
    def __init__(self, study: Study, results: dict[str, Result]) -> None:
        self.cells: dict[Key, dict[str, list[Outcome]]] = {}
        for run in study.runs:
            if run.key in results:
                cell = self.cells.setdefault((run.case.group, run.case.name), defaultdict(list))
                cell[run.contender.name].append(Outcome(run, results[run.key]))
        self.contenders = list(dict.fromkeys(name for cell in self.cells.values() for name in cell))
        self.groups: dict[str, list[Key]] = defaultdict(list)
        self.reference: dict[Key, float] = {}
        """The listed best known cost, or else the best that any run found."""
        self.bound: dict[Key, float] = {}
        for key, cell in self.cells.items():
            self.groups[key[0]].append(key)
            outcomes = [outcome for runs in cell.values() for outcome in runs]
            case = outcomes[0].run.case
            self.reference[key] = min(outcome.cost for outcome in outcomes) if case.upper is None else case.upper
            self.bound[key] = max(case.lower or 0, *(outcome.result.lower_bound or 0 for outcome in outcomes))

    def mean_gap(self, key: Key, contender: str) -> float:
        """Over the seeds, in percent above the reference; infinite if any found no schedule."""
        return fmean(percent_above(outcome.cost, self.reference[key]) for outcome in self.cells[key][contender])

    def contenders_in(self, keys: list[Key]) -> list[str]:
        return [name for name in self.contenders if any(name in self.cells[key] for key in keys)]

    def shared(self, keys: list[Key], contenders: list[str]) -> list[Key]:
        """The instances on which all of them ran."""
        return [key for key in keys if all(name in self.cells[key] for name in contenders)]


def percent_above(cost: float, reference: float) -> float:
    if cost == math.inf or (reference == 0 and cost > 0):
        return math.inf
    return 100 * (cost / reference - 1) if reference else 0.0
