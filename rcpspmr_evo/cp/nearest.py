"""The plan that changes the least of an earlier one, among those that cost no more than a given one."""

import math
from contextlib import closing
from typing import Any

from ortools.sat.python.cp_model import LinearExpr

from ..model.result import ScheduledActivity, Solution
from ..problem.plan import Plan
from ..problem.project import FlatProject
from ..scheduling.results import plan_cost
from ..scheduling.timetable import timetable_of
from .model import NodeModel
from .scope import whole_scope
from .size import worth_building
from .solving import CpRun


def nearest_plan(
    project: FlatProject, plan: Plan, earlier: Solution, *, seconds: float, repeatable: bool, seed: int
) -> Plan | None:
    """First the fewest activities with another route, mode or start; then the least time moved."""
    horizon = max(timetable_of(project, plan).makespan, min(project.grid.ticks(earlier.makespan or 0), project.horizon))
    scope = whole_scope(project, horizon)._replace(around=plan)
    if not worth_building(project, scope, seconds):
        return None
    model = NodeModel(project, scope)
    model.hint(plan)
    cp, nodes = model.cp, project.nodes
    cp.add(model.total <= math.floor((plan_cost(project, plan) + model.objective.slack) * model.objective.scale + 0.01))
    rows = {row.activity: row for row in earlier.schedule}
    changed, moved = [], []
    for node in model.start:
        if node >= len(nodes.fixed) or node in project.begun:
            continue
        row = rows.get(nodes.fixed[node].id)
        changed.append(model.takes_place(node) if row is None else ~_stays(model, node, row))
        moved.append(_time_from(model, node, min(project.grid.ticks(row.start), horizon) if row else 0))
    for name, route in earlier.routes.items():
        if name in nodes.index and route in [option.id for option in nodes.activity(nodes.index[name]).routes]:
            changed.append(1 - model.route.get(nodes.route_number(name, route), 0))
    weight = len(moved) * horizon + 1
    cp.minimize(weight * LinearExpr.sum(changed) + LinearExpr.sum(moved) if weight < 2**40 else LinearExpr.sum(changed))
    limit = {"effort": seconds / 4} if repeatable else {"seconds": seconds}
    run = CpRun(model, workers=2, seed=seed, **limit)
    with closing(run.watched(0.05)) as looks:  # so that Ctrl-C gets through
        for _ in looks:
            pass
    return run.new_plan()


def _stays(model: NodeModel, node: int, row: ScheduledActivity) -> Any:
    modes, stays = model.project.modes, model.cp.new_bool_var("")
    same = [m for m in model.modes_of[node] if (modes[m].resource, modes[m].level) == (row.resource, row.level)]
    model.cp.add_bool_or([~stays, *(model.mode[mode] for mode in same)])
    model.cp.add(model.start[node] == model.project.grid.ticks(row.start)).only_enforce_if(stays)
    return stays


def _time_from(model: NodeModel, node: int, old: int) -> Any:
    moved = model.cp.new_int_var(0, model.horizon, "")
    for difference in (model.start[node] - old, old - model.start[node]):
        model.cp.add(moved >= difference).only_enforce_if(model.takes_place(node))
    return moved
