"""One contender's trials: TPE proposes values, and successive halving drops the poor ones early.

Trials advance in batches of a fixed size, so that neither the workers nor an interruption shape the outcome.
"""

import dataclasses
import math
import random
from collections.abc import Generator
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal

import optuna
from optuna.trial import TrialState

from ...errors import InputError, RunError
from ...model.result import Result
from ...parallel.pool import Failure
from ..contenders import contender_of
from ..measures import Measure, measure_for
from ..plan import Run
from .journal import Journal, Values
from .plan import Candidate, TuningPlan

Answers = dict[str, Result | Failure]
Steps = Generator[list[Run], Answers, None]

_NO_SCHEDULE = 1000.0  # beyond any score of a run with a schedule
_DIGITS = 4


@dataclass
class Trial:
    values: Values
    state: Literal["running", "complete", "pruned", "refused", "failed"] = "running"
    scores: list[float] = field(default_factory=list)
    """For each training run that it got: percent above the first trial's value."""
    cause: str = ""

    @property
    def score(self) -> float:
        return fmean(self.scores)


class Race:
    def __init__(self, candidate: Candidate, plan: TuningPlan, journal: Journal) -> None:
        self.candidate, self.spent = candidate, 0
        self.trials: list[Trial] = []
        self.distributions = {str(parameter): each.distribution for parameter, each in candidate.ranges.items()}
        # Shuffled, so that a trial's first runs are not all on the smallest instances or of one set.
        self._training = random.Random(plan.tuning.seed).sample(candidate.training, len(candidate.training))
        self._stages = sorted({math.ceil(len(self._training) / part) for part in (4, 2, 1)})
        self._plan, self._journal = plan, journal
        self._tried = journal.of(f"{candidate.key}-{plan.measure}-{plan.tuning.seed}-{plan.tuning.batch}")
        self._study = optuna.create_study(pruner=optuna.pruners.SuccessiveHalvingPruner(1, reduction_factor=2))
        self._references: dict[int, tuple[Measure, float]] = {}

    @property
    def best(self) -> Trial:
        """Of equals, the earliest: the starting values stay unless something beats them."""
        return min((trial for trial in self.trials if trial.state == "complete"), key=lambda trial: trial.score)

    def steps(self) -> Steps:
        """Yields the runs that it needs next, and is sent their answers, until the budget is spent."""
        yield from self._batch(1)
        if (first := self.trials[0]).state != "complete":
            raise RunError(f"{self.candidate.name} fails with its starting values, {first.values}:\n{first.cause}")
        while affordable := (self._plan.tuning.runs - self.spent) // len(self._training):
            yield from self._batch(min(affordable, self._plan.tuning.batch))

    def first_impressions(self) -> list[tuple[Values, float]]:
        """Each trial's score on the runs that all trials get, pruned or not."""
        judged = (trial for trial in self.trials if trial.state in ("complete", "pruned"))
        return [(trial.values, fmean(trial.scores[: self._stages[0]])) for trial in judged]

    def _batch(self, size: int) -> Steps:
        asked = [self._ask() for _ in range(size)]
        self._journal.save()
        racing = [(handle, trial, runs) for handle, trial in asked if (runs := self._runs_of(trial))]
        for step, (low, high) in enumerate(zip([0, *self._stages], self._stages, strict=False), 1):
            answers = yield [run for _, _, runs in racing for run in runs[low:high]]
            self.spent += len(racing) * (high - low)
            for handle, trial, runs in racing:
                self._record(trial, [answers[run.key] for run in runs[low:high]])
                if trial.state == "running":
                    handle.report(trial.score, step)
                    if high == len(runs) or handle.should_prune():
                        trial.state = "complete" if high == len(runs) else "pruned"
            racing = [each for each in racing if each[1].state == "running"]
        for handle, trial in asked:
            if trial.state == "complete":
                self._study.tell(handle, trial.score)
            else:  # TPE learns to avoid what is pruned, but would ignore a failure
                self._study.tell(handle, state=TrialState.PRUNED)

    def _ask(self) -> tuple[optuna.Trial, Trial]:
        number = len(self.trials)
        if not self._tried:
            self._tried.append({str(parameter): each.start for parameter, each in self.candidate.ranges.items()})
        if number < len(self._tried):
            self._study.enqueue_trial(self._tried[number])
        # Seeded afresh, so that it does not matter how many trials came from the journal.
        seed = random.Random(f"{self._plan.tuning.seed} {number}").getrandbits(32)
        self._study.sampler = optuna.samplers.TPESampler(seed=seed, constant_liar=True)
        handle = self._study.ask(self.distributions)
        if number == len(self._tried):
            self._tried.append(handle.params)
        self.trials.append(Trial({name: self._rounded(name, value) for name, value in handle.params.items()}))
        return handle, self.trials[-1]

    def _rounded(self, name: str, value: object) -> object:
        """To the few digits that one would write in a paper."""
        spread = self.distributions[name]
        if not isinstance(spread, optuna.distributions.FloatDistribution) or not self.trials:
            return value
        digits = (
            12
            if spread.step
            else _DIGITS + max(0, round(math.log10(abs(spread.high / (spread.high - spread.low)) or 1)))
        )
        return min(max(float(f"{value:.{digits}g}"), spread.low), spread.high)

    def _runs_of(self, trial: Trial) -> list[Run]:
        try:
            contender = contender_of(self.candidate.entry_with(trial.values), self._plan.code)
        except InputError as error:  # values that do not go together; charging a run makes the race end
            trial.state, trial.cause = "refused", str(error)
            self.spent += 1
            return []
        return [dataclasses.replace(run, contender=contender) for run in self._training]

    def _record(self, trial: Trial, answers: list[Result | Failure]) -> None:
        for answer in answers:
            if isinstance(answer, Failure):
                trial.state, trial.cause = "failed", answer.text
                return
            trial.scores.append(self._score(len(trial.scores), answer))

    def _score(self, place: int, result: Result) -> float:
        """The difference from the first schedule seen there, in percent of the larger, so that any sign will do."""
        if not result.feasible:
            return 0.0 if result.status == "infeasible" else _NO_SCHEDULE
        known = self._references.get(place)
        measure = known[0] if known else measure_for(self._plan.measure, self.candidate.entry.weights, [result])
        if (value := measure(result)) == math.inf:  # the user's objective rejects it
            return _NO_SCHEDULE
        reference = self._references.setdefault(place, (measure, value))[1]
        return 0.0 if value == reference else 100 * (value - reference) / max(abs(value), abs(reference))
