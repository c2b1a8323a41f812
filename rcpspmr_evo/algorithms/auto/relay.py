"""`auto` on a cluster: every worker searches on its own for a while, and all go on from the best result."""

import dataclasses
from collections.abc import Callable
from functools import partial

from ...chromosome.individual import Individual
from ...parallel.pool import News, checked, tell
from ...problem.plan import Plan
from ...search.record import Record
from ...search.run import nested_search, run_algorithm
from ...search.search import Search
from ...search.stopping import StopCriteria
from ...toolbox import Toolbox

_FIRST_LEG, _LONGEST_LEG = 1.0, 60.0  # seconds
_LONGEST_SILENT_LEG = 2.0  # where a checkpoint hears of a leg only at its end
_NEWS_SECONDS = 0.25


def relay(search: Search, algorithm: Callable[..., None]) -> None:
    job, seconds = partial(_leg, search.toolbox.without_pool(), algorithm), _FIRST_LEG
    longest = _LONGEST_SILENT_LEG if search.between_generations and not search.pool.carries_news else _LONGEST_LEG
    if search.best is None:
        search.initial_population(1)
    while not search.stopped_by and search.next_generation():
        seconds = search.seconds_left if search.seconds_left < 2 * seconds else seconds
        starts = [search.best, search.record.plan]
        tasks = [(starts, search.rng.getrandbits(64), max(seconds, 0.01)) for _ in range(search.workers)]
        for _, answer in search.pool.run(job, tasks, search.budget.interrupted):
            search.absorb(answer.value if isinstance(answer, News) else checked(answer))
            # At the time limit, the legs are about to bring their best.
            if not search.budget.exhausted() and not search.next_generation() and search.stopped_by != "time_limit":
                break
        seconds = min(3 * seconds, longest)


def _leg(
    toolbox: Toolbox, algorithm: Callable[..., None], task: tuple[list[Individual | Plan | None], int, float]
) -> Record:
    starts, seed, seconds = task
    with nested_search(toolbox, StopCriteria(seconds), seed) as search:
        reporter = _Reporter(search)
        search.between_generations.append(reporter.now_and_then)
        run_algorithm(search, algorithm, {}, starts=starts)
    return dataclasses.replace(reporter.untold(), operators=search.record.operators)


class _Reporter:
    """Keeps the coordinator, and so its checkpoint and its display, up to date during a leg."""

    def __init__(self, search: Search) -> None:
        self._search, self._told, self._due = search, Record(), 0.0

    def now_and_then(self) -> None:
        if self._search.seconds >= self._due:
            self._due = self._search.seconds + _NEWS_SECONDS
            tell(self.untold())

    def untold(self) -> Record:
        told, self._told = self._told, self._search.record.findings()
        found = self._told
        return dataclasses.replace(
            found,
            evaluations=found.evaluations - told.evaluations,
            improve_decodes=found.improve_decodes - told.improve_decodes,
            best=None if found.best is told.best else found.best,
            plan=None if found.plan is told.plan else found.plan,
            operators={},
        )
