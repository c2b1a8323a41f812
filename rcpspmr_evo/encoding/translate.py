"""Between the three forms of a schedule: chromosome, plan, and the user's solution."""

import numpy as np

from ..errors import RunError
from ..model.checker import check
from ..model.numbers import Exact, exact, plain
from ..model.result import Cost, Result, ScheduledActivity, Solution
from .chromosome import Individual
from .evaluator import Evaluator, Plan
from .flatten import Encoding
from .jit import Array


def individual_of(encoding: Encoding, plan: Plan) -> Individual:
    """A chromosome whose schedule has the plan's routes and modes, and starts nothing later than it."""
    genome, routes = encoding.genome, encoding.problem.routes
    main, fixed = genome.main_count, routes.fixed_count
    individual = Individual(np.zeros(encoding.layout.offsets[-1]), encoding.layout)

    option = np.searchsorted(genome.level_first, plan.mode[:fixed], "right") - 1
    resource, level = (
        option - genome.nodes["option_first"][:fixed],
        plan.mode[:fixed] - genome.level_first[option],
    )
    individual.resource, individual.flex_resource = resource[:main], resource[main:]
    individual.level, individual.flex_level = level[:main], level[main:]
    picked = np.flatnonzero(plan.chosen)[1:]
    flexible = np.searchsorted(routes.first, picked, "right") - 1
    individual.route[flexible] = picked - routes.first[flexible]

    listed = plan.order[plan.order < fixed].astype(np.int64)
    individual.flex = _completed(listed[listed >= main] - main, fixed - main)
    owner = genome.owner_of_node[listed]
    by_owner = np.argsort(owner, kind="stable")
    grouped = owner[by_owner]
    slots = np.empty(len(listed), np.int64)
    turn = np.arange(len(listed)) - np.searchsorted(grouped, grouped)
    slots[by_owner] = np.searchsorted(genome.owner, grouped) + turn
    individual.main = _completed(slots, len(genome.owner))
    return individual


def _completed(values: Array, size: int) -> Array:
    missing = np.ones(size, bool)
    missing[values] = False
    return np.concatenate([values, np.flatnonzero(missing)])


def plan_from_starts(encoding: Encoding, mode: Array, chosen: Array, start: Array) -> Plan:
    nodes = encoding.order[chosen[encoding.problem.routes.of_node[encoding.order]] > 0]
    return Plan(nodes[np.argsort(start[nodes], kind="stable")], mode, chosen, start)


def plan_of(encoding: Encoding, solution: Solution) -> Plan:
    """The solution must be one that passes the checker. The milestones' times are not filled in."""
    nodes, first = encoding.nodes, encoding.problem.modes.first
    mode, start = first[:-1].copy(), np.zeros(nodes.count, np.int64)
    for row in solution.schedule:
        node = nodes.index[row.activity]
        ways = [(way.resource, way.level) for way in encoding.modes[first[node] : first[node + 1]]]
        mode[node] += ways.index((row.resource, row.level))
        start[node] = round(exact(row.start) / encoding.tick)
    chosen = np.zeros(len(nodes.routes), np.uint8)
    chosen[0] = 1
    for activity, route in zip(nodes.flexible, nodes.route_first, strict=False):
        if activity.id in solution.routes:
            chosen[route + [r.id for r in activity.routes].index(solution.routes[activity.id])] = 1
    return plan_from_starts(encoding, mode, chosen, start)


def checked_result(encoding: Encoding, evaluator: Evaluator, individual: Individual) -> Result:
    """An infeasible individual gives `unknown` and what it violates."""
    plan = evaluator.plan(individual)
    if encoding.constrained and evaluator.measure(individual)[2]:
        faults = check(encoding.instance, _unchecked_result(encoding, plan))
        return Result(instance=encoding.instance.name, status="unknown", violations=faults[:20])
    return checked_plan(encoding, plan)


def checked_plan(encoding: Encoding, plan: Plan) -> Result:
    """The only way out for a schedule."""
    result = _unchecked_result(encoding, plan)
    if faults := check(encoding.instance, result):
        raise RunError(f"internal error: a schedule failed the checker: {faults[0]}")
    return result


def tightened(encoding: Encoding, plan: Plan) -> Plan:
    """With each milestone as early as it can be, which is where the checker takes it to be."""
    arcs, problem, start = encoding.predecessors, encoding.problem, plan.start.copy()
    duration, takes_place = problem.modes.duration[plan.mode], plan.chosen[problem.routes.of_node] > 0
    for node in plan.order[plan.order >= problem.routes.fixed_count]:
        incoming = slice(arcs.first[node], arcs.first[node + 1])
        before = arcs.node[incoming]
        ready = (start[before] + duration[before] + arcs.lag[incoming])[takes_place[before]]
        start[node] = ready.max(initial=problem.dates.release[node])
    return plan._replace(start=start)


def _unchecked_result(encoding: Encoding, plan: Plan) -> Result:
    nodes, order = encoding.nodes, plan.order[np.argsort(plan.start[plan.order], kind="stable")]
    modes, starts = plan.mode[order].tolist(), plan.start[order]
    finishes = starts + encoding.problem.modes.duration[modes]
    up, down = encoding.tick.numerator, encoding.tick.denominator

    def time(ticks: int) -> float:
        return ticks * up // down if ticks * up % down == 0 else ticks * up / down

    rows = [
        ScheduledActivity(
            activity=nodes.fixed[node].id,
            resource=encoding.modes[mode].resource,
            level=encoding.modes[mode].level,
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
        exact(encoding.instance.overhead) * makespan * encoding.tick,
        sum(encoding.work_cost[mode] for mode in modes),
        sum(encoding.material_cost[mode] for mode in modes),
    ]
    return Result(
        instance=encoding.instance.name,
        total_cost=plain(sum(parts)),
        makespan=time(makespan),
        cost=Cost(*map(plain, parts)),
        routes={nodes.flexible[owner].id: nodes.routes[r].id for owner, r in zip(owners, picked, strict=True)},
        schedule=rows,
        overhead=encoding.instance.overhead,
    )
