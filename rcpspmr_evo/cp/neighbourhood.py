"""The schedules near a given one: some activities are free, and the others keep their modes and their order."""

import math

import numpy as np

from ..bounds.minima import least_releases
from ..bounds.routes import owners
from ..bounds.time_lags import TimeLags
from ..jit import Array
from ..problem.links import Links, with_plain
from ..problem.plan import Plan
from ..problem.project import FlatProject
from ..scheduling.partial_order import NOBODY, PartialOrder
from ..scheduling.timetable import Timetable
from .scope import Scope

_DEAR_TO_MOVE = frozenset({"orders", "discount"})
_GROWS_WITH_WINDOWS = _DEAR_TO_MOVE | {"calendars", "setups"}
_ALL_MAY_MOVE = 50  # nodes
_REACH = 2  # how far an activity may move beyond its place, in mean durations, where the model's size depends on it


def most_nodes(project: FlatProject) -> int:
    """With more that take place, a neighbourhood takes too long to build and read for what it changes."""
    return 150 if project.rules & _GROWS_WITH_WINDOWS else 600


def neighbourhood(project: FlatProject, widest: Scope, plan: Plan, times: Timetable, free: Array) -> Scope:
    """`free` is a mask of nodes. A free start milestone frees the choice of its route. `widest` limits all choices."""
    nodes, of_node = project.nodes, project.problem.routes.of_node
    present = plan.chosen[of_node] > 0
    held = present & ~free
    modes = widest.modes & ~held[project.node_of_mode]
    modes[plan.mode[plan.order]] = True
    opener = (len(nodes.fixed) + 2 * owners(project))[1:]
    routes = (plan.chosen > 0) | np.append(True, widest.routes[1:] & ~held[opener])
    for route, opens in enumerate(opener.tolist(), 1):
        routes[route] &= routes[of_node[opens]]

    start, finish = np.array(times.start), np.array(times.finish)
    reach = _REACH * math.ceil((finish - start)[present].mean())
    horizon = max(times.makespan, min(widest.horizon, times.makespan + reach))
    release, deadline = least_releases(project), np.minimum(project.problem.dates.deadline, horizon)
    if project.rules & _GROWS_WITH_WINDOWS and (moving := present & free).any():
        start[moving], finish[moving] = start[moving].min(), finish[moving].max()
        leeway = np.full(nodes.count, reach)
        if project.rules & _DEAR_TO_MOVE and len(times.order) > _ALL_MAY_MOVE:
            far = (finish < start[moving].min() - reach) | (start > finish[moving].max() + reach)
            leeway[: len(nodes.fixed)] *= ~far[: len(nodes.fixed)]
        release = np.where(present, np.maximum(release, start - leeway), release)
        deadline = np.where(present, np.minimum(deadline, finish + leeway), deadline)
    order = _resource_order(project, times._replace(order=[node for node in times.order if held[node]]))
    links = with_plain(project.links, project.problem.successors)
    lags = TimeLags(project, modes, routes, Links(*map(np.concatenate, zip(links, order, strict=True))))
    earliest = lags.earliest(release)[0].clip(max=horizon + 1)
    latest = np.maximum(lags.latest(deadline)[1], earliest - 1)
    return Scope(modes, routes, horizon, earliest, latest, -math.inf, plan, held, order, segments=0)


def _resource_order(project: FlatProject, times: Timetable) -> Links:
    """A link wherever one of these activities hands a resource on to another."""
    pairs = set()
    if times.order:
        network = PartialOrder(project, times)
        last = {pieces[-1]: node for node, pieces in network.of_node.items()}
        for node, pieces in network.of_node.items():
            arcs = network.into[pieces[0]]
            pairs |= {(last[arc.source], node) for arc in arcs if arc.resource != NOBODY and arc.source in last}
    source, target = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    return Links(source, target, source >= 0, source < 0, 0 * source)
