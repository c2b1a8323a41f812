"""The least that time, money and stocks can come to, each on its own, and what that already rules out."""

import numpy as np

from ..errors import quoted
from ..jit import Array, kernel
from ..model.numbers import plain
from ..problem.arrays import Arcs, Problem, Routes
from ..problem.project import FlatProject

NO_SCHEDULE = "no schedule keeps all deadlines, stocks and capacities at once (proved by CP-SAT)"


def least_total(project: FlatProject, by_mode: Array) -> float:
    """The least sum of a quantity over all choices of routes and modes."""
    routes = project.problem.routes
    by_node = np.minimum.reduceat(by_mode, project.problem.modes.first[:-1])
    totals = np.bincount(routes.of_node, by_node, int(routes.first[-1]))
    _add_least_routes(routes, totals)
    return float(totals[0])


def earliest_finishes(project: FlatProject) -> Array:
    """By node, with unlimited resources and each activity's fastest mode and route."""
    problem = project.problem
    finish = np.minimum.reduceat(problem.modes.duration, problem.modes.first[:-1])
    _add_starts(problem, project.predecessors, project.order, finish, np.zeros(problem.routes.first[-1], np.int64))
    return finish


def least_makespan(project: FlatProject) -> int:
    return int(earliest_finishes(project)[project.problem.routes.of_node == 0].max())


def plain_infeasibility(project: FlatProject) -> list[str]:
    """The causes, if a glance shows that no schedule exists."""
    if not project.constrained:
        return []
    problem, causes = project.problem, []
    finish = earliest_finishes(project)
    for node in np.flatnonzero((finish > problem.dates.deadline) & (problem.routes.of_node == 0))[:20]:
        activity, earliest = project.nodes.activity(node), plain(int(finish[node]) * project.tick)
        causes.append(
            f"activity {quoted(activity.id)}: it cannot finish before {earliest}, "
            f"but its deadline is {activity.deadline}"
        )
    stocks = problem.stocks
    mode_of_entry = np.repeat(np.arange(len(project.modes)), np.diff(stocks.first))
    for index, name in enumerate(project.stock_names):
        entries = stocks.material == index
        amounts = np.bincount(mode_of_entry[entries], stocks.amount[entries], len(project.modes))
        if least_total(project, amounts) <= stocks.limit[index]:
            continue
        if name is None:
            node = min(project.unworkable, key=lambda node: problem.routes.of_node[node])
            causes.append(
                f"activity {quoted(project.nodes.fixed[node].id)}: "
                "each of its modes needs more of a resource than its capacity"
            )
        else:
            stock = next(material.stock for material in project.instance.materials if material.id == name)
            causes.append(
                f"material {quoted(name)}: every choice of routes and modes needs more than its stock of {stock}"
            )
    return causes


@kernel
def _add_least_routes(routes: Routes, totals: Array) -> None:
    for flexible in range(len(routes.first) - 2, -1, -1):
        least = np.inf
        for route in range(routes.first[flexible], routes.first[flexible + 1]):
            least = min(least, totals[route])
        totals[routes.of_node[routes.fixed_count + 2 * flexible]] += least


@kernel
def _add_starts(problem: Problem, arcs: Arcs, order: Array, finish: Array, route_finish: Array) -> None:
    routes = problem.routes
    for node in order:
        start = problem.dates.release[node]
        flexible, is_end = divmod(np.int64(node) - routes.fixed_count, 2)
        if flexible >= 0 and is_end:
            start = 2**62
            for route in range(routes.first[flexible], routes.first[flexible + 1]):
                start = min(start, max(route_finish[route], finish[node - 1]))
        else:
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                start = max(start, finish[arcs.node[arc]] + arcs.lag[arc])
        finish[node] += start
        route_finish[routes.of_node[node]] = max(route_finish[routes.of_node[node]], finish[node])
