"""Between a plan and the user's solution."""

import numpy as np

from ..checker import check
from ..errors import RunError
from ..model.numbers import Exact, exact, plain
from ..model.result import Cost, Result, ScheduledActivity, Solution
from ..problem.plan import Plan, plan_from_starts
from ..problem.project import FlatProject


def plan_of(project: FlatProject, solution: Solution) -> Plan:
    """The solution must be one that passes the checker. The milestones' times are not filled in."""
    nodes, first = project.nodes, project.problem.modes.first
    mode, start = first[:-1].copy(), np.zeros(nodes.count, np.int64)
    for row in solution.schedule:
        node = nodes.index[row.activity]
        ways = [(way.resource, way.level) for way in project.modes[first[node] : first[node + 1]]]
        mode[node] += ways.index((row.resource, row.level))
        start[node] = round(exact(row.start) / project.tick)
    chosen = np.zeros(len(nodes.routes), np.uint8)
    chosen[0] = 1
    for activity, route in zip(nodes.flexible, nodes.route_first, strict=False):
        if activity.id in solution.routes:
            chosen[route + [r.id for r in activity.routes].index(solution.routes[activity.id])] = 1
    return plan_from_starts(project, mode, chosen, start)


def checked_plan(project: FlatProject, plan: Plan) -> Result:
    """The only way out for a schedule."""
    result = _unchecked_result(project, plan)
    if faults := check(project.instance, result):
        raise RunError(f"internal error: a schedule failed the checker: {faults[0]}")
    return result


def tightened(project: FlatProject, plan: Plan) -> Plan:
    """With each milestone as early as it can be, which is where the checker takes it to be."""
    arcs, problem, start = project.predecessors, project.problem, plan.start.copy()
    duration, takes_place = problem.modes.duration[plan.mode], plan.chosen[problem.routes.of_node] > 0
    for node in plan.order[plan.order >= problem.routes.fixed_count]:
        incoming = slice(arcs.first[node], arcs.first[node + 1])
        before = arcs.node[incoming]
        ready = (start[before] + duration[before] + arcs.lag[incoming])[takes_place[before]]
        start[node] = ready.max(initial=problem.dates.release[node])
    return plan._replace(start=start)


def _unchecked_result(project: FlatProject, plan: Plan) -> Result:
    nodes, order = project.nodes, plan.order[np.argsort(plan.start[plan.order], kind="stable")]
    modes, starts = plan.mode[order].tolist(), plan.start[order]
    finishes = starts + project.problem.modes.duration[modes]
    up, down = project.tick.numerator, project.tick.denominator

    def time(ticks: int) -> float:
        return ticks * up // down if ticks * up % down == 0 else ticks * up / down

    rows = [
        ScheduledActivity(
            activity=nodes.fixed[node].id,
            resource=project.modes[mode].resource,
            level=project.modes[mode].level,
            start=time(start),
            finish=time(finish),
        )
        for node, mode, start, finish in zip(order.tolist(), modes, starts.tolist(), finishes.tolist(), strict=True)
        if node < len(nodes.fixed)
    ]
    picked = np.flatnonzero(plan.chosen)[1:]
    owners = np.searchsorted(nodes.route_first, picked, "right") - 1
    makespan = int(finishes.max())
    parts: list[Exact] = [
        exact(project.instance.overhead) * makespan * project.tick,
        sum(project.work_cost[mode] for mode in modes),
        sum(project.material_cost[mode] for mode in modes),
    ]
    return Result(
        instance=project.instance.name,
        total_cost=plain(sum(parts)),
        makespan=time(makespan),
        cost=Cost(*map(plain, parts)),
        routes={nodes.flexible[owner].id: nodes.routes[r].id for owner, r in zip(owners, picked, strict=True)},
        schedule=rows,
        overhead=project.instance.overhead,
    )


def faults_of(project: FlatProject, plan: Plan) -> list[str]:
    """What the checker finds wrong with a plan."""
    return check(project.instance, _unchecked_result(project, plan))


def plan_cost(project: FlatProject, plan: Plan) -> float:
    """The total cost of a plan with its times, in money units."""
    modes = project.problem.modes
    makespan = (plan.start + modes.duration[plan.mode])[plan.order].max()
    return float(modes.cost[plan.mode[plan.order]].sum() + project.problem.overhead * makespan)
