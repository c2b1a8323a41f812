"""Contradictions that show without a search, in words that name the activities."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..errors import quoted
from ..jit import Array
from ..problem.arrays import UNPLACED, owner_of_entry
from ..problem.links import Links, with_plain
from ..problem.project import FlatProject
from .minima import least_releases, least_total
from .routes import possible_routes
from .time_lags import TimeLags

_MOST_CAUSES = 20


def plain_infeasibility(project: FlatProject) -> list[str]:
    """The causes, if a glance shows that no schedule exists."""
    if not project.constrained:
        return []
    routes = possible_routes(project)
    lags = TimeLags(project, np.ones(len(project.modes), bool), routes, _links(project, routes))
    if causes := list(_without_a_route(project, routes, lags.sure)):
        return causes[:_MOST_CAUSES]
    start, finish = lags.earliest(least_releases(project))
    if cycle := lags.impossible_cycle():
        return [f"the links between {_names(project, cycle)} form a cycle whose lags cannot all hold"]
    late = list(islice(_too_late(project, lags.sure, start, finish), _MOST_CAUSES))
    return [*(late or islice(_never_open(project, lags.sure, start), _MOST_CAUSES)), *_out_of_stock(project, routes)]


def _names(project: FlatProject, nodes: list[int]) -> str:
    names = list(dict.fromkeys(quoted(project.nodes.activity(node).id) for node in nodes))
    return ", ".join(names[:_MOST_CAUSES]) + f" and {len(names) - _MOST_CAUSES} more" * (len(names) > _MOST_CAUSES)


def _links(project: FlatProject, routes: Array) -> Links:
    """With one for each flexible activity's least length, so that a cycle through it shows whatever the route."""
    links, nodes = with_plain(project.links, project.problem.successors), project.nodes
    if "links" not in project.rules or not nodes.flexible:
        return links
    plain = Links(*(column[: len(project.problem.successors.node)] for column in links))
    release = np.zeros(nodes.count, np.int64)
    release[list(project.begun)] = UNPLACED
    start, _ = TimeLags(project, np.ones(len(project.modes), bool), routes, plain).earliest(release)
    opens = np.arange(len(nodes.fixed), nodes.count, 2)
    lengths = opens, opens + 1, opens >= 0, opens < 0, start[opens + 1] - start[opens]
    return Links(*map(np.concatenate, zip(links, lengths, strict=True)))


def _without_a_route(project: FlatProject, routes: Array, sure: Array) -> Iterator[str]:
    nodes, needs = project.nodes, project.requirements
    askers = len(nodes.fixed) + 2 * (np.searchsorted(nodes.route_first, needs.route, "right") - 1)
    for number, activity in enumerate(nodes.flexible if len(needs.route) else ()):
        opens = len(nodes.fixed) + 2 * number
        if sure[opens] and not routes[nodes.route_first[number] : nodes.route_first[number + 1]].any():
            asked = len(nodes.fixed) + 2 * needs.flexible[askers == opens]
            others = [*askers[(needs.flexible == number) & (needs.route > 0)].tolist(), *asked.tolist()]
            reason = f"what the routes of it and of {_names(project, others)} require" if others else "`requires`"
            begun = ", and with the work that has begun" * bool(project.begun)
            yield f"activity {quoted(activity.id)}: none of its routes agrees with {reason}{begun}"


def _too_late(project: FlatProject, sure: Array, start: Array, finish: Array) -> Iterator[str]:
    dates, time = project.problem.dates, project.grid.time
    for node in np.flatnonzero((finish > dates.deadline) & sure).tolist():
        activity = project.nodes.activity(node)
        limit = f"its deadline is {activity.deadline}"
        if activity.deadline is None or activity.actual or dates.deadline[node] == project.deadline:
            limit = f"the project's deadline is {project.instance.deadline}"
        yield f"activity {quoted(activity.id)}: it cannot finish before {time(finish[node])}, but {limit}"
    for node in project.begun:
        if start[node] > dates.release[node]:
            waiting = _names(project, project.links.source[project.links.target == node].tolist())
            yield f"activity {_names(project, [node])} has begun, and a max_lag from it to {waiting} cannot be kept"


def _never_open(project: FlatProject, sure: Array, start: Array) -> Iterator[str]:
    if "calendars" not in project.rules:
        return
    (of_mode, closed), modes = project.mode_calendars, project.problem.modes
    latest = np.minimum(project.problem.dates.deadline, project.horizon)
    for node in np.flatnonzero(sure & (np.minimum.reduceat(of_mode, modes.first[:-1]) > 0)):
        activity = project.nodes.fixed[node]
        for mode in range(modes.first[node], modes.first[node + 1]):
            ends = np.concatenate([[start[node]], closed[of_mode[mode]].ravel(), [latest[node]]])
            stretches = np.diff(ends.clip(start[node], latest[node]))[::2]
            if (stretches.max() if activity.interrupt == "never" else stretches.sum()) >= modes.duration[mode]:
                break
        else:
            how = " at a stretch" * (activity.interrupt == "never")
            when = " before the deadline" * bool(
                latest[node] in (project.problem.dates.deadline[node], project.deadline)
            )
            yield f"activity {quoted(activity.id)}: its resources are never open for long enough{how}{when}"


def _out_of_stock(project: FlatProject, routes: Array) -> Iterator[str]:
    stocks, of_node = project.problem.stocks, project.problem.routes.of_node
    users = owner_of_entry(stocks.first)
    for index, name in enumerate(project.stock_names):
        entries = stocks.material == index
        amounts = np.bincount(users[entries], stocks.amount[entries], len(project.modes))
        if least_total(project, amounts, routes) <= stocks.limit[index]:
            continue
        if name is None:
            node = min(project.unworkable, key=lambda node: (not routes[of_node[node]], of_node[node]))
            activity = quoted(project.nodes.fixed[node].id)
            yield f"activity {activity}: each of its modes needs more of a resource than its capacity"
        else:
            stock = next(material.stock for material in project.instance.materials if material.id == name)
            yield f"material {quoted(name)}: every choice of routes and modes needs more than its stock of {stock}"
