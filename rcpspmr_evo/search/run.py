"""One search from beginning to end: resume, bound, and run the algorithm."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from ..bounds.infeasibility import plain_infeasibility
from ..bounds.quick_bound import quick_bound
from ..chromosome.encoding import individual_of
from ..chromosome.individual import Individual
from ..errors import RunError
from ..problem.plan import Plan
from ..scheduling.results import faults_of
from ..toolbox import Toolbox
from .checkpoint import Checkpoint
from .clock import Clock
from .randomness import seeded
from .resuming import checkpointed
from .search import Search
from .stopping import StopCriteria
from .traits import Algorithm, traits_of

_IDLE_GENERATIONS = 10_000


def run_algorithm(
    search: Search,
    algorithm: Algorithm,
    settings: Mapping[str, Any],
    *,
    starts: Sequence[Individual | Plan | None] = (),
    checkpoint: Checkpoint | None = None,
    prelude: Callable[[Search], None] | None = None,
) -> None:
    """The search ends no worse than any of `starts`. The `prelude` comes before any decoding, and may end it."""
    if "individual" in search.toolbox.replaced() and any(start is not None for start in starts):
        search.admitted(search.toolbox.population(n=1))  # a start needs their weights
    with checkpointed(search, checkpoint):
        search.incumbent.declare_infeasible(*plain_infeasibility(search.incumbent.project))
        if prelude and not search.record.causes:
            prelude(search)
        for start in starts if search.incumbent.decodable else ():
            _start_from(search, start)
        if (opening := traits_of(algorithm).opening) and not search.stopped_by and not search.record.causes:
            opening(search)
            if search.reason_to_stop() == "proof":
                search.next_generation()
        if not search.stopped_by and not search.record.causes:
            _find_bound(search)
            if not traits_of(algorithm).uses_threads:  # those may wait for a solver, generation after generation
                _end_idling(search)
            algorithm(search, **settings)
    search.stopped_by = search.reason_to_stop() or "algorithm"


@contextmanager
def nested_search(toolbox: Toolbox, criteria: StopCriteria, seed: int | str) -> Iterator[Search]:
    """A search within a task. Its course depends on these arguments alone."""
    with Clock().running() as clock, seeded(toolbox, seed):
        search = Search(toolbox, criteria, clock)
        yield search
        search.record.improve_decodes += toolbox.tally.take()


def _start_from(search: Search, start: Individual | Plan | None) -> None:
    if start is None:
        return
    search.start = individual_of(search.project, start) if isinstance(start, Plan) else start
    search.offer(search.start)
    if isinstance(start, Plan) and search.project.rules and not faults_of(search.project, start):
        search.incumbent.keep(start)


def _end_idling(search: Search) -> None:
    """With evaluations as the only limit, an algorithm that makes none would run for ever."""
    criteria = search.budget.criteria
    if criteria.evaluations is None or criteria != StopCriteria(evaluations=criteria.evaluations):
        return
    counted, since = search.evaluations, search.generation

    def look() -> None:
        nonlocal counted, since
        if search.evaluations > counted:
            counted, since = search.evaluations, search.generation
        elif search.generation - since >= _IDLE_GENERATIONS:
            raise RunError(
                f"{_IDLE_GENERATIONS:,} generations have passed without an evaluation, so the budget would never end; "
                "calls of toolbox.evaluate do not count, those of search.evaluate do"
            )

    search.between_generations.append(look)


def _find_bound(search: Search) -> None:
    # Under a budget that must repeat, the clock has no say, since the prices guide some algorithms.
    budget, left = search.budget, search.seconds_left
    until = math.inf if budget.repeatable and left > 5 else search.seconds + min(0.1 * left, 1.0)
    bound, search.prices = quick_bound(search.incumbent.project, lambda: budget.interrupted() or search.seconds > until)
    search.incumbent.raise_bound(bound)
