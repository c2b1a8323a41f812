"""Running lanes in threads, and bringing what they find into the search."""

import math
from collections.abc import Sequence
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from ...bounds.minima import NO_SCHEDULE
from ...bounds.starts import first_plan
from ...chromosome.encoding import individual_of
from ...chromosome.individual import Individual
from ...problem.plan import in_time_order
from ...search import signals
from ...search.search import Search
from .board import Board, Lane, Report

_PLACEMENTS_PER_SECOND = 8e6
_STEP_EVALUATIONS = 8  # the most that a step takes, however small its quota


class Driver:
    def __init__(self, search: Search, *, priced: bool) -> None:
        self._search, self._closing = search, False
        search._decodes_in_a_step = 5
        encoding, prices = search._encoding, search._prices
        modes, routes = prices.mode_regret, prices.route_regret
        if not priced:
            modes, routes = encoding.problem.modes.cost, 0 * routes
        if not search.generation:
            search.evaluate([individual_of(encoding, first_plan(encoding, modes, routes))])
        assert search.best is not None
        plan, repeatable = search._evaluator.plan(search.best), search._limits.repeatable
        self.board = Board(encoding, search._evaluator, prices, modes, routes, repeatable, self._stopping, plan, 0)
        self._post_best(search.best)

    def run_here(self, lane: Lane) -> bool:
        """In this thread, whose clock stands still while kernels compile. Says whether to go on."""
        while self._prepare(1):
            if (report := next(lane, None)) is None:
                return True
            self._take(report)
        return False

    def run(self, lanes: Sequence[Lane]) -> None:
        """In lockstep if the search must be repeatable, and else each lane at its own pace."""
        search, idle = self._search, list(lanes)
        busy: dict[Future[Report | None], Lane] = {}
        threads = ThreadPoolExecutor(min(len(lanes), search.workers))
        try:
            while (idle or busy) and self._prepare(len(lanes)):
                busy.update((threads.submit(next, lane, None), lane) for lane in idle)
                wait(busy, return_when=ALL_COMPLETED if self.board.repeatable else FIRST_COMPLETED)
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
        return self._closing or bool(signals.received) or self._search.seconds >= self._search._deadline

    def _prepare(self, lanes: int) -> bool:
        search, board, limits = self._search, self.board, self._search._limits
        left = search._evaluations_left()
        if left < lanes * _STEP_EVALUATIONS and search.best is not None:
            list(search.neighbours(search.best, left))
        if not search.next_generation():
            return False
        board.progress, board.quota = search.progress, left // lanes - 1
        if limits.evaluations is not None:
            board.work_left = left / lanes * len(board.best.order)
        elif limits.repeatable:
            board.work_left = (1 - board.progress) * (limits.generations or limits.stagnation or 1) * 2e5
        else:
            board.work_left = (search.seconds_left) * _PLACEMENTS_PER_SECOND
        return True

    def _take(self, report: Report | None) -> bool:
        if report is None:
            return False
        search, improved = self._search, False
        search._record.evaluations += report.evaluations
        if report.plan is not None:
            search._record.evaluations += 1
            if improved := search._adopt(individual := individual_of(search._encoding, report.plan)):
                self._post_best(individual)
        search.credit(report.component, 1, improved)
        if report.bound == math.inf:
            search._causes = [NO_SCHEDULE]
        else:
            search._raise_bound(int(report.bound))
        return True

    def _post_best(self, individual: Individual) -> None:
        evaluator = self._search._evaluator
        units, _, violation = evaluator.measure(individual)
        self.board.best = in_time_order(evaluator.plan(individual))
        self.board.best_cost = evaluator.penalised(units, violation)
