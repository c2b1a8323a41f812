"""Why this plan, and why no plan."""

import dataclasses

from ..checker import check
from ..errors import InputError
from ..model.explanation import Explanation
from ..model.instance import Instance
from ..model.result import Result
from .budget import Budget
from .conflict import find_conflict
from .plan import explain_plan
from .routes import RouteComparison

DEFAULT_SECONDS = 30


def explain(
    instance: Instance,
    result: Result | None = None,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Explanation:
    """Compare the routes and analyse a plan; for an impossible project, find the limits that clash.

    Without a `result` that has a schedule, the project is solved first. `time_limit` is for all searches together,
    30 s by default. Ctrl-C returns what is known by then.
    """
    budget = Budget(DEFAULT_SECONDS if time_limit is None else time_limit, seed, workers)
    comparison = RouteComparison(instance)
    if result is not None and result.feasible:
        if faults := check(instance, result):
            raise InputError(f"this is no correct schedule for {instance.name}: {faults[0]}")
        comparison.add_schedule(result)  # its bound may be that of a narrower project, such as with a route held
        comparison.search(budget)
        if comparison.beats(result):
            result = dataclasses.replace(result, status="feasible", lower_bound=None)
    else:
        result = budget.solve(instance, share=0.4 if comparison.open_routes() else 1)
        comparison.add_search(result, None)
        comparison.search(budget)
        result = comparison.best_with(result)
    if result.status == "infeasible":
        explanation = find_conflict(instance, result, budget)
    else:
        explanation = explain_plan(instance, result) if result.feasible else Explanation(result=result)
    return dataclasses.replace(explanation, routes=comparison.rows(result), stopped_by=budget.stopped_by)


def explain_search(instance: Instance, result: Result, seconds: float, workers: int | None) -> Explanation:
    """For a schedule that `solve` has just found for this very instance, so that its bound holds."""
    comparison = RouteComparison(instance)
    comparison.add_search(result, None)
    if result.stopped_by not in ("interrupt", "terminate"):
        comparison.search(Budget(seconds, result.seed, workers))
    return dataclasses.replace(explain_plan(instance, result), routes=comparison.rows(result))
