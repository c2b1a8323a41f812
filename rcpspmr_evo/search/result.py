"""The checked result of a search."""

import dataclasses
from contextlib import suppress
from typing import Any

from ..chromosome.individual import Individual
from ..errors import RunError
from ..evaluation.evaluator import checked_result
from ..model.numbers import exact, plain
from ..model.result import Result, Solution
from ..problem.plan import Plan
from ..scheduling.partial_order import shifted
from ..scheduling.results import checked_plan, plan_cost
from ..toolbox import fitting_plan
from .incumbent import Incumbent
from .search import Search


def result_of(search: Search) -> Result:
    record, incumbent, best = search.record, search.incumbent, search.best
    front = _front(search)
    if record.causes:
        result = Result(status="infeasible", violations=record.causes)
    elif record.plan is not None:
        result = _checked_early(search, record.plan)
    elif best is not None:
        result = _checked(search, best)
    else:
        result = Result(status="unknown", violations=["the search ended before it found a schedule"])
    if front and not incumbent.own_fitness:
        result = min([*front, result] if result.feasible else front, key=lambda point: point.total_cost or 0)

    own_value = best.fitness.values[0] if incumbent.own_fitness and best is not None and record.feasible else None
    shared, weights = [field.name for field in dataclasses.fields(Solution)], search.project.layout.weights
    return dataclasses.replace(
        result,
        instance=search.instance.name,
        status="optimal" if incumbent.proved else result.status,
        lower_bound=None if record.causes else _lower_bound(incumbent, result.total_cost),
        evaluations=record.evaluations,
        improve_decodes=record.improve_decodes + search.toolbox.tally.take(),
        seconds=round(search.seconds, 6),
        overhead=search.instance.overhead,
        objective=plain(own_value) if own_value is not None and abs(own_value) < 1e308 else None,
        weights=None if weights == (-1,) else tuple(map(plain, weights)),
        stopped_by=search.stopped_by,
        operators=record.operators,
        history=record.history,
        front=[Solution(**{name: getattr(point, name) for name in shared}) for point in front],
        logbook=record.logbook(),
    )


def _front(search: Search) -> list[Result]:
    """In order of the first objective, the best first; without objectives of the user's, the shortest first."""
    points = [
        _checked(search, individual)
        for individual in search.front or search.record.front
        if isinstance(individual, Individual)
    ]
    points = [point for point in points if point.feasible]
    if len(weights := search.project.layout.weights) > 1:
        finite = [point for point in points if point.objectives]
        return sorted(finite, key=lambda point: [-w * v for w, v in zip(weights, point.objectives or (), strict=True)])
    if solutions := [each for each in search.front if isinstance(each, Solution)]:
        return _undominated(points + [checked_plan(search.project, fitting_plan(search.project, s)) for s in solutions])
    return sorted(points, key=lambda point: point.makespan or 0)


def _undominated(points: list[Result]) -> list[Result]:
    front: list[Result] = []
    for point in sorted(points, key=lambda point: (point.makespan, point.direct_cost)):
        if not front or (point.direct_cost or 0) < (front[-1].direct_cost or 0):
            front.append(point)
    return front


def _checked(search: Search, individual: Individual) -> Result:
    project, evaluator = search.project, search.evaluator
    if project.rules and not search.front and not evaluator.measure(individual)[2]:
        result = _checked_early(search, evaluator.plan(individual))
    else:
        result = checked_result(project, evaluator, individual)
    values: Any = individual.fitness.values
    if result.feasible and len(values) > 1 and all(abs(value) < 1e308 for value in values):
        result.objectives = tuple(map(plain, values))
    return result


def _checked_early(search: Search, plan: Plan) -> Result:
    """Without the waits that gain nothing. A user's own fitness or constraints may want them, so then they stay."""
    incumbent, project = search.incumbent, search.incumbent.project
    if incumbent.decodable and not incumbent.own_fitness:
        early = shifted(project, plan, {})
        if plan_cost(project, early) <= plan_cost(project, plan):
            with suppress(RunError):  # should it break a rule, the plan itself is still there
                result = checked_plan(project, early)
                incumbent.keep(early)
                return result
    return checked_plan(project, plan)


def _lower_bound(incumbent: Incumbent, total_cost: float | None) -> float | None:
    """Never above the cost. A bound that passes it by more than rounding could explain is wrong."""
    bound, project = incumbent.lower_bound, incumbent.project
    if bound is None or total_cost is None:
        return bound
    units = float(exact(total_cost) / project.money)
    if incumbent.bound > units + 1e-3 + 1e-15 * abs(units) and not project.proves(units, incumbent.bound):
        raise RunError(f"internal error: the bound {incumbent.bound * project.money} is above the cost {total_cost}")
    return min(bound, total_cost)
