"""Between a plan and the user's solution."""

import warnings

import numpy as np

from ..checker import check
from ..errors import RunError
from ..model.numbers import exact, plain
from ..model.result import Result, ScheduledActivity, Solution
from ..problem.plan import Plan, plan_from_starts
from ..problem.project import FlatProject
from .ledger import Ledger
from .timetable import Timetable, timetable_of


def plan_of(project: FlatProject, solution: Solution) -> Plan:
    """The solution must be one that passes the checker. Times between ticks move to the tick before."""
    nodes, first = project.nodes, project.problem.modes.first
    mode, start, parts = first[:-1].copy(), np.zeros(nodes.count, np.int64), {}

    def ticks(time: float) -> int:
        return int(exact(time) / project.tick + min(0.5, 2e-9 / project.tick))

    for row in solution.schedule:
        node = nodes.index[row.activity]
        ways = [(way.resource, way.level) for way in project.modes[first[node] : first[node + 1]]]
        mode[node] += ways.index((row.resource, row.level))
        start[node] = ticks(row.start)
        if row.parts and project.most_parts[node] > 1:
            parts[node] = [(ticks(opens), ticks(closes)) for opens, closes in row.parts]
    if project.rules and any(abs(project.grid.time(ticks(row.start)) - row.start) > 1e-8 for row in solution.schedule):
        warnings.warn(
            f"the schedule's starts are moved to multiples of {float(project.tick):.3g}, which may cost more",
            stacklevel=2,
        )
    chosen = np.zeros(len(nodes.routes), np.uint8)
    chosen[[0, *(nodes.route_number(*choice) for choice in solution.routes.items())]] = 1
    plan = tightened(project, plan_from_starts(project, mode, chosen, start)._replace(parts=parts))
    return plan_from_starts(project, mode, chosen, plan.start)._replace(parts=parts)


def tightened(project: FlatProject, plan: Plan) -> Plan:
    """With each milestone as early as it can be."""
    return plan._replace(start=np.array(timetable_of(project, plan).start, np.int64))


def plan_cost(project: FlatProject, plan: Plan) -> float:
    """The total cost of a plan with its times, in money units."""
    times, problem = timetable_of(project, plan), project.problem
    if project.rules:
        return float(Ledger(project, times).total / project.money)
    return float(problem.modes.cost[plan.mode[plan.order]].sum() + problem.overhead * times.makespan)


def checked_plan(project: FlatProject, plan: Plan) -> Result:
    """The only way out for a schedule."""
    result = _unchecked_result(project, plan)
    if faults := check(project.instance, result):
        raise RunError(f"internal error: a schedule failed the checker: {faults[0]}")
    return result


def faults_of(project: FlatProject, plan: Plan) -> list[str]:
    """What the checker finds wrong with a plan."""
    return check(project.instance, _unchecked_result(project, plan))


def _unchecked_result(project: FlatProject, plan: Plan) -> Result:
    nodes, times = project.nodes, timetable_of(project, plan)
    ledger = Ledger(project, times)
    picked = np.flatnonzero(plan.chosen)[1:]
    owners = np.searchsorted(nodes.route_first, picked, "right") - 1
    return Result(
        instance=project.instance.name,
        total_cost=plain(ledger.total),
        makespan=project.grid.time(times.makespan),
        cost=ledger.cost,
        routes={nodes.flexible[owner].id: nodes.routes[r].id for owner, r in zip(owners, picked, strict=True)},
        schedule=[_row(project, times, node) for node in times.order if node < len(nodes.fixed)],
        orders=ledger.orders,
        peaks=ledger.peaks,
        overhead=project.instance.overhead,
    )


def _row(project: FlatProject, times: Timetable, node: int) -> ScheduledActivity:
    mode, time, calendar = project.modes[times.mode[node]], project.grid.time, project.instance.calendar
    start, finish = time(times.start[node]), time(times.finish[node])
    start_date, finish_date = calendar.dates(start, finish) if calendar else (None, None)
    return ScheduledActivity(
        activity=project.nodes.fixed[node].id,
        resource=mode.resource,
        level=mode.level,
        start=start,
        finish=finish,
        parts=tuple((time(opens), time(closes)) for opens, closes in times.parts.get(node, ())) or None,
        start_date=start_date,
        finish_date=finish_date,
    )
