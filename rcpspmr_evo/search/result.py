"""The checked result of a search."""

import dataclasses

from ..chromosome.individual import cost_of
from ..errors import RunError
from ..evaluation.evaluator import checked_result
from ..model.numbers import exact, plain
from ..model.result import Result, Solution
from ..scheduling.results import checked_plan
from .incumbent import Incumbent
from .search import Search


def result_of(search: Search) -> Result:
    record, incumbent, best = search.record, search.incumbent, search.best
    front = [checked_result(search.project, search.evaluator, individual) for individual in search.front]
    front = sorted((point for point in front if point.feasible), key=lambda point: point.makespan or 0)
    if record.causes:
        result = Result(status="infeasible", violations=record.causes)
    elif record.plan is not None:
        result = checked_plan(incumbent.project, record.plan)
    elif best is not None:
        result = checked_result(search.project, search.evaluator, best)
    else:
        result = Result(status="unknown", violations=["the search ended before it found a schedule"])
    if front and not incumbent.own_fitness:
        result = min([*front, result] if result.feasible else front, key=lambda point: point.total_cost or 0)

    own_value = cost_of(best) if incumbent.own_fitness and best is not None and record.feasible else None
    shared = [field.name for field in dataclasses.fields(Solution)]
    return dataclasses.replace(
        result,
        instance=search.instance.name,
        status="optimal" if incumbent.proved else result.status,
        lower_bound=None if record.causes else _lower_bound(incumbent, result.total_cost),
        evaluations=record.evaluations,
        seconds=round(search.seconds, 6),
        overhead=search.instance.overhead,
        objective=plain(own_value) if own_value is not None and abs(own_value) < 1e308 else None,
        stopped_by=search.stopped_by,
        operators=record.operators,
        history=record.history,
        front=[Solution(**{name: getattr(point, name) for name in shared}) for point in front],
        logbook=record.logbook(),
    )


def _lower_bound(incumbent: Incumbent, total_cost: float | None) -> float | None:
    """Never above the cost. A bound that passes it by more than rounding could explain is wrong."""
    bound, project = incumbent.lower_bound, incumbent.project
    if bound is None or total_cost is None:
        return bound
    units = float(exact(total_cost) / project.money)
    if incumbent.bound > units + 1e-3 + 1e-15 * abs(units) and not project.proves(units, incumbent.bound):
        raise RunError(f"internal error: the bound {incumbent.bound * project.money} is above the cost {total_cost}")
    return min(bound, total_cost)
