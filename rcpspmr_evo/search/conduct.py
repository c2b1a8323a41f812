"""One search from beginning to end: resume, bound, run the algorithm, and build the checked result."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..bounds.minima import plain_infeasibility
from ..bounds.quick_bound import quick_bound
from ..chromosome.individual import Individual, cost_of
from ..errors import RunError
from ..evaluation.evaluator import checked_result
from ..jit import Array
from ..model.numbers import plain
from ..model.result import Result, Solution
from ..scheduling.results import checked_plan
from ..toolbox import Toolbox
from . import signals, state_codec
from .clock import Clock
from .limits import Limits
from .randomness import seeded
from .search import Search


def conduct(search: Search, algorithm: Callable[..., Any], settings: dict[str, Any]) -> None:
    kept = _resume(search)
    if search._start is not None:
        search._adopt(search._start)
    search._causes = plain_infeasibility(search._encoding)
    if search._causes:
        search._stopped_by = "proof"
        return
    if opening := getattr(algorithm, "opening", None):
        opening(search)
    _find_bound(search)
    try:
        algorithm(search, **settings)
    finally:
        if kept is not None:
            search._consider(kept)
        if search._checkpoint and search.best is not None:
            search._checkpoint.write(search._latest())
    search._stopped_by = search._stopped_by or search._reason_to_stop() or "algorithm"


@contextmanager
def nested_search(toolbox: Toolbox, limits: Limits, seed: int | str) -> Iterator[Search]:
    """A search within a task. Its course depends on these arguments alone."""
    with Clock().running() as clock, seeded(toolbox.rng, seed):
        yield Search(toolbox, limits, clock)


def _find_bound(search: Search) -> None:
    # Under a budget that must repeat, the clock has no say, since the prices guide some algorithms.
    left = search.seconds_left
    until = float("inf") if search._limits.repeatable and left > 5 else search.seconds + min(0.1 * left, 1.0)
    bound, search._prices = quick_bound(search._encoding, lambda: bool(signals.received) or search.seconds > until)
    search._raise_bound(bound)


def _resume(search: Search) -> Individual | None:
    """Returns the best individual that the earlier run had, which may be newer than its snapshot."""
    checkpoint = search._checkpoint
    if checkpoint is None or checkpoint.stored is None:
        return None
    template = search.toolbox.individual()

    def make_individual(genes: Array) -> Individual:
        individual = search.toolbox.clone(template)
        individual.genes[:] = genes
        return individual

    try:
        snapshot, latest = (state_codec.decode(checkpoint.stored[k], make_individual) for k in ("snapshot", "latest"))
        search._clock.advance(latest["seconds"])
        if snapshot is not None:
            search._restore(snapshot)
        return latest["best"]
    except (ValueError, KeyError, TypeError, IndexError):
        raise checkpoint.refusal("the checkpoint is damaged") from None


def result_of(search: Search) -> Result:
    encoding, record, best = search._encoding, search._record, search.best
    front = [checked_result(encoding, search._evaluator, individual) for individual in search.front]
    front = sorted((point for point in front if point.feasible), key=lambda point: point.makespan or 0)
    if search._causes:
        result = Result(status="infeasible", violations=search._causes)
    elif search._plan is not None:
        result = checked_plan(encoding, search._plan)
    elif best is not None:
        result = checked_result(encoding, search._evaluator, best)
    else:
        result = Result(status="unknown", violations=["the search ended before it found a schedule"])
    if front and not search._own_fitness:
        result = min([*front, result], key=lambda point: point.total_cost or 0)

    bound = None if search._causes else search._lower_bound()
    if bound is not None and result.total_cost is not None and bound > result.total_cost:
        raise RunError(f"internal error: the bound {bound} is above the cost {result.total_cost}")
    own_value = cost_of(best) if search._own_fitness and best is not None and record.feasible else None
    shared = [field.name for field in dataclasses.fields(Solution)]
    return dataclasses.replace(
        result,
        instance=search.instance.name,
        status="optimal" if search._proved() else result.status,
        lower_bound=bound,
        evaluations=record.evaluations,
        seconds=round(search.seconds, 6),
        overhead=search.instance.overhead,
        objective=plain(own_value) if own_value is not None and abs(own_value) < 1e308 else None,
        stopped_by=search._stopped_by,
        operators=record.operators,
        history=record.history,
        front=[Solution(**{name: getattr(point, name) for name in shared}) for point in front],
        logbook=record.logbook(),
    )
