"""`auto` on a cluster: every worker searches on its own for a while, and all go on from the best result."""

from collections.abc import Callable
from functools import partial

from ...chromosome.individual import Individual
from ...parallel.pool import in_order
from ...problem.plan import Plan
from ...search.record import Record
from ...search.run import nested_search, run_algorithm
from ...search.search import Search
from ...search.stopping import StopCriteria
from ...toolbox import Toolbox

_LONGEST_LEG = 60.0  # seconds; an interruption loses the leg that is under way


def relay(search: Search, algorithm: Callable[..., None]) -> None:
    job, seconds = partial(_leg, search.toolbox.without_pool(), algorithm), 1.0
    if search.best is None:
        search.initial_population(1)
    while search.next_generation():
        seconds = search.seconds_left if search.seconds_left < 2 * seconds else seconds
        starts = [search.best, search.record.plan]
        tasks = [(starts, search.rng.getrandbits(64), max(seconds, 0.01)) for _ in range(search.workers)]
        for findings in in_order(search.pool.run(job, tasks, search.budget.interrupted)):
            search.absorb(findings)
        seconds = min(3 * seconds, _LONGEST_LEG)


def _leg(
    toolbox: Toolbox, algorithm: Callable[..., None], task: tuple[list[Individual | Plan | None], int, float]
) -> Record:
    starts, seed, seconds = task
    with nested_search(toolbox, StopCriteria(seconds), seed) as search:
        run_algorithm(search, algorithm, {}, starts=starts)
    return search.record.findings()
