"""Running several methods in threads, and bringing what they find into the search.

A lane is a generator. Each step is a few hundredths of a second of compiled work, and ends in a `LaneStep`.
Only the runner writes to the lanes' context, so lanes that step in lockstep are repeatable.
"""

import math
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..bounds.prices import Prices
from ..chromosome.encoding import Encoding
from ..evaluation.evaluator import Evaluator
from ..jit import Array
from ..problem.plan import Plan, in_time_order
from .search import Search

_PLACEMENTS_PER_SECOND = 8e6
_STEP_EVALUATIONS = 8  # the most that a step takes, however small its quota


class LaneStep(NamedTuple):
    component: str
    evaluations: int = 0
    plan: Plan | None = None  # only one that may beat the best; see `Search.offer`
    bound: float = -math.inf  # in money units; infinite if there is no schedule


Lane = Generator[LaneStep, None, None]
KernelCall = tuple[Any, tuple[Any, ...]]
"""A kernel of a lane, with arguments of the right types: enough to compile it beforehand."""


@dataclass
class LaneContext:
    """What a lane may read."""

    project: Encoding
    evaluator: Evaluator
    prices: Prices
    mode_guide: Array
    """What makes a mode or a route a poor first choice; by default the prices' regrets."""
    route_guide: Array
    repeatable: bool
    stopping: Callable[[], object]
    best: Plan
    """With its times, in their order."""
    best_cost: float
    """In money units; above the problem's ceiling while the best is infeasible."""
    bound: float = -math.inf
    progress: float = 0.0
    quota: int = 0
    """The most evaluations that a step may take."""
    work_left: float = 0.0
    """A guess of what each lane can still do, in placements of one activity."""
    lanes: int = 1
    shared: dict[str, Any] = field(default_factory=dict)
    """For lanes that work together. They must not if the search is repeatable."""

    def passes_left(self, speed: float = 1.0) -> float:
        """How many evaluations a lane can still make, if each is `speed` times as fast as a decode."""
        return self.work_left / len(self.best.order) * (1 if self.repeatable else speed)


class LaneRunner:
    """The search must have a schedule already, feasible or not."""

    def __init__(self, search: Search) -> None:
        self._search, self._closing = search, False
        search.budget.decodes_in_a_step = 5
        prices = search.prices
        self.context = LaneContext(
            search.project,
            search.evaluator,
            prices,
            prices.mode_regret,
            prices.route_regret,
            search.budget.repeatable,
            self._stopping,
            *self._best(),
        )

    def run_here(self, lane: Lane) -> bool:
        """In this thread, whose clock stands still while kernels compile. Says whether to go on."""
        while self._prepare(1):
            if not self._take(next(lane, None)):
                return True
        return False

    def run(self, lanes: Sequence[Lane]) -> None:
        """In lockstep if the search must be repeatable, and else each lane at its own pace."""
        search, idle = self._search, list(lanes)
        busy: dict[Future[LaneStep | None], Lane] = {}
        threads = ThreadPoolExecutor(min(len(lanes), search.workers))
        self._closing = False
        try:
            while (idle or busy) and self._prepare(len(lanes)):
                busy.update((threads.submit(next, lane, None), lane) for lane in idle)
                wait(busy, return_when=ALL_COMPLETED if self.context.repeatable else FIRST_COMPLETED)
                finished = [step for step in busy if step.done()]
                idle = [lane for step, lane in busy.items() if step in finished and self._take(step.result())]
                busy = {step: lane for step, lane in busy.items() if step not in finished}
        finally:
            self._closing = True
            threads.shutdown()
            for lane in lanes:
                lane.close()
        for step in busy:
            self._take(step.result())

    def _stopping(self) -> bool:
        return self._closing or self._search.budget.interrupted() or not self._search.seconds_left

    def _prepare(self, lanes: int) -> bool:
        search, context, criteria = self._search, self.context, self._search.budget.criteria
        left, context.lanes = search.budget.evaluations_left, lanes
        if left < lanes * _STEP_EVALUATIONS and search.best is not None:
            list(search.neighbours(search.best, left))
        if not search.next_generation():
            return False
        context.progress, context.quota, context.bound = search.progress, left // lanes - 1, search.incumbent.bound
        if criteria.evaluations is not None:
            context.work_left = left / lanes * len(context.best.order)
        elif criteria.repeatable:
            context.work_left = (1 - context.progress) * (criteria.generations or criteria.stagnation or 1) * 2e5
        else:
            context.work_left = search.seconds_left * _PLACEMENTS_PER_SECOND
        return True

    def _take(self, step: LaneStep | None) -> bool:
        if step is None:
            return False
        search = self._search
        search.budget.spend(step.evaluations + (step.plan is not None))
        if improved := step.plan is not None and search.offer(step.plan):
            self.context.best, self.context.best_cost = self._best()
        search.credit(step.component, 1, improved)
        search.incumbent.raise_bound(step.bound)
        return True

    def _best(self) -> tuple[Plan, float]:
        search, plan, cost = self._search, self._search.incumbent.plan(), self._search.incumbent.cost
        assert plan is not None, "evaluate or offer a first schedule before running lanes"
        if cost == math.inf and search.best is not None:
            units, _, violation = search.evaluator.measure(search.best)
            cost = search.evaluator.penalised(units, violation)
        return in_time_order(plan), cost


def order_only(plan: Plan) -> Plan:
    """Without its times, for a method that does not know every rule: the search then only decodes it."""
    return Plan(plan.order, plan.mode, plan.chosen, np.zeros(0, np.int64))
