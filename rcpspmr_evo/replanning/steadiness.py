"""Among equally cheap plans, leaving things where they were.

The earlier plan, repaired, starts the search. Then activities go back toward their old places as far as their floats
allow, and on all but large projects CP-SAT looks for fewer changes at the same cost.
"""

import dataclasses
from contextlib import suppress
from typing import Any

import numpy as np

from ..checker import check
from ..chromosome.encoding import Encoding, individual_of
from ..errors import InputError
from ..evaluation.evaluator import Evaluator, checked_result
from ..model.instance import Activity, Instance
from ..model.result import Result, Solution
from ..problem.plan import plan_from_starts
from ..scheduling.partial_order import laid_out, shifted
from ..scheduling.results import checked_plan, faults_of
from ..solver import solve
from .changes import distance
from .facts import with_fixed
from .routes import with_routes

_MOST_FOR_CP = 600  # activities that have not begun


def solve_near(instance: Instance, earlier: Solution | None, **options: Any) -> Result:
    """The options are those of `solve`. With an objective or constraints of the user's, cost is not all: no pass."""
    if earlier is None or options.get("toolbox") or "model" in (options.get("settings") or {}):
        return solve(instance, **options)
    repaired = _repaired(instance, earlier)
    starts = [plan for plan in (options.pop("start", None), repaired) if plan and plan.total_cost is not None]
    result = solve(instance, start=min(starts, key=_cost, default=None), **options)
    if not result.feasible:
        return result

    best: Solution = result

    def consider(*plans: Solution | None) -> None:
        nonlocal best
        most = _cost(result) + 1e-12 * abs(_cost(result))
        best = min((p for p in (best, *plans) if p and _cost(p) <= most), key=lambda p: distance(earlier, p))

    try:
        consider(repaired, _moved_back(instance, result, earlier))
        begun = sum(activity.actual is not None for activity in instance.walk())
        if result.stopped_by not in ("interrupt", "terminate") and len(result.schedule) - begun <= _MOST_FOR_CP:
            consider(_nearest(instance, best, earlier, result, options))
    except KeyboardInterrupt:
        result = dataclasses.replace(result, stopped_by="interrupt")
    bound = None if result.lower_bound is None else min(result.lower_bound, _cost(best))
    return dataclasses.replace(result, **_solution(best), lower_bound=bound)


def _repaired(instance: Instance, earlier: Solution) -> Result | None:
    """The same routes, modes and order, with nothing earlier than it was. None if that breaks a limit."""
    rows = {row.activity: row for row in earlier.schedule}

    def held(activity: Activity) -> Activity:
        if activity.actual or (row := rows.get(activity.id)) is None:
            return activity
        mode = activity.mode(row.resource, row.level)
        release = max(row.start, instance.morning(activity.release or 0))
        return dataclasses.replace(activity, modes=[mode] if mode else activity.modes, release=release)

    project = with_fixed(instance, held)
    options = {a.id: [route.id for route in a.routes] for a in project.walk() if a.routes}
    with suppress(InputError):  # work has begun elsewhere, and then the search chooses
        project = with_routes(project, {a: r for a, r in earlier.routes.items() if r in options.get(a, ())})
    encoding = Encoding(project)
    chosen = np.zeros(len(encoding.nodes.routes), np.uint8)
    chosen[[0, *encoding.nodes.route_first[:-1]]] = 1
    plan = plan_from_starts(encoding, encoding.mode_first[:-1], chosen, encoding.problem.dates.release)
    found = checked_result(encoding, Evaluator(encoding), individual_of(encoding, plan))
    return found if found.feasible and not check(instance, found) else None


def _moved_back(instance: Instance, best: Solution, earlier: Solution) -> Result | None:
    project, plan = laid_out(instance, best, earlier)
    was = {row.activity: project.grid.ticks(row.start) for row in earlier.schedule}
    moved = shifted(project, plan, {node: was.get(activity.id, 0) for node, activity in enumerate(project.nodes.fixed)})
    return None if faults_of(project, moved) else checked_plan(project, moved)


def _nearest(
    instance: Instance, best: Solution, earlier: Solution, result: Result, options: dict[str, Any]
) -> Result | None:
    if not distance(earlier, best)[0]:
        return None
    from ..cp.nearest import nearest_plan

    project, plan = laid_out(instance, best, earlier)
    seconds = min(max((options.get("time_limit") or 12) / 4, 1), 30)
    repeatable = any(options.get(limit) for limit in ("evaluations", "generations", "stagnation"))
    found = nearest_plan(project, plan, earlier, seconds=seconds, repeatable=repeatable, seed=result.seed or 0)
    return found and checked_plan(project, found)


def _cost(plan: Solution) -> float:
    return plan.total_cost or 0


def _solution(plan: Solution) -> dict[str, Any]:
    return {field.name: getattr(plan, field.name) for field in dataclasses.fields(Solution)}
