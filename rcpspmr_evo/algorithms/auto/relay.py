"""`auto` on a cluster: every worker searches on its own for a while, and all go on from the best result."""

from collections.abc import Callable
from functools import partial

from ...bounds.minima import NO_SCHEDULE
from ...chromosome.individual import Individual
from ...parallel.pool import in_order
from ...search import signals
from ...search.conduct import conduct, nested_search
from ...search.limits import Limits
from ...search.record import Record
from ...search.search import Search
from ...toolbox import Toolbox, without_pool

_LONGEST_LEG = 60.0  # seconds; an interruption loses the leg that is under way


def relay(search: Search, algorithm: Callable[..., None]) -> None:
    job, seconds = partial(_leg, without_pool(search.toolbox), algorithm), 1.0
    if search.best is None:
        search.initial_population(1)
    while search.next_generation():
        seconds = search.seconds_left if search.seconds_left < 2 * seconds else seconds
        tasks = [(search.best, search.rng.getrandbits(64), max(seconds, 0.01)) for _ in range(search.workers)]
        for record, impossible in in_order(search._pool.run(job, tasks, lambda: signals.received)):
            search._absorb(record)
            search._raise_bound(record.bound_units)
            search._causes += [NO_SCHEDULE] * (impossible and not search._causes)
        seconds = min(3 * seconds, _LONGEST_LEG)


def _leg(toolbox: Toolbox, algorithm: Callable[..., None], task: tuple[Individual, int, float]) -> tuple[Record, bool]:
    start, seed, seconds = task
    with nested_search(toolbox, Limits(seconds), seed) as search:
        search._start = start
        conduct(search, algorithm, {})
    search._record.rows = []
    return search._record, bool(search._causes)
