"""Starting plans from the relaxation's prices."""

import numpy as np

from ..jit import Array, kernel
from ..problem.arrays import Arcs
from ..problem.plan import Plan
from ..problem.project import FlatProject
from ..scheduling.calendars import seldom_fits


def cheapest_in_groups(values: Array, first: Array) -> Array:
    """The index of the least value in each of the groups that `first` delimits."""
    if len(first) < 2:
        return np.zeros(0, np.uint32)
    part = values[first[0] : first[-1]]
    least = np.repeat(np.minimum.reduceat(part, first[:-1] - first[0]), np.diff(first))
    winners = np.flatnonzero(part == least) + first[0]
    return winners[np.searchsorted(winners, first[:-1])].astype(np.uint32)


def chosen_routes(project: FlatProject, picks: Array) -> Array:
    """By route: whether it takes place, given each flexible activity's pick."""
    routes = project.problem.routes
    chosen = np.zeros(routes.first[-1], np.uint8)
    chosen[0] = 1
    for outer, pick in zip(routes.of_node[routes.fixed_count :: 2].tolist(), picks.tolist(), strict=True):
        chosen[pick] = chosen[outer]
    return chosen


def first_plan(project: FlatProject, mode_regret: Array, route_regret: Array) -> Plan:
    """`priced_plan` for the routes of least regret."""
    picks = cheapest_in_groups(route_regret, project.problem.routes.first)
    return priced_plan(project, mode_regret, chosen_routes(project, picks))


def priced_plan(project: FlatProject, mode_regret: Array, chosen: Array) -> Plan:
    """These routes in the modes of least regret, those with the longest way to the end or a deadline first.

    Its `start` is not filled in: the decoder works that out from the order.
    """
    problem = project.problem
    if "calendars" in project.rules:
        mode_regret = mode_regret + project.problem.ceiling * seldom_fits(project)
    mode, takes_place = cheapest_in_groups(mode_regret, problem.modes.first), chosen[problem.routes.of_node]
    latest = np.minimum(problem.dates.deadline, project.horizon)
    _pull_forward(problem.successors, project.order, problem.modes.duration[mode], takes_place, latest)
    order = project.order[takes_place[project.order] > 0]
    return Plan(order[np.argsort(latest[order], kind="stable")], mode, chosen, np.zeros(0))


@kernel
def _pull_forward(arcs: Arcs, order: Array, duration: Array, takes_place: Array, latest: Array) -> None:
    """Turn latest finishes into latest starts."""
    for node in order[::-1]:
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if takes_place[arcs.node[arc]]:
                latest[node] = min(latest[node], latest[arcs.node[arc]] - arcs.lag[arc])
        latest[node] -= duration[node]


def picks_of(project: FlatProject, chosen: Array) -> Array:
    """By flexible activity: its route, or its first if it does not take place."""
    return cheapest_in_groups(1 - chosen.astype(int), project.problem.routes.first)
