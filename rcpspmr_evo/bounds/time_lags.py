"""Earliest and latest times by the links alone, in a network that may have cycles and open choices of routes.

Each node has two moments, its start at 2 x node and its finish after that. A node's times hold if it takes place.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Array, kernel
from ..problem.arrays import NO_DEADLINE, UNPLACED, firsts
from ..problem.links import Links, with_plain
from ..problem.project import FlatProject
from .routes import deciding_routes, owners

_MOST_WORK = 20_000_000  # arcs read; times are valid bounds after any number of rounds
_NEVER = -UNPLACED


class _Graph(NamedTuple):
    order: Array
    first: Array  # by moment: the arcs into it
    source: Array
    lag: Array
    route: Array  # 0 if the arc surely binds, else the route of the target's flexible activity on which it does
    route_first: Array
    allowed: Array  # by route
    fixed_count: int


class TimeLags:
    """`modes` and `routes` are masks of what may be chosen. `links` replaces the project's own."""

    def __init__(self, project: FlatProject, modes: Array, routes: Array, links: Links | None = None) -> None:
        self._project, self._routes = project, routes
        problem, node = project.problem, np.arange(project.nodes.count)
        links = with_plain(project.links, problem.successors) if links is None else links
        self._deciding, self._outer = deciding_routes(project, routes)
        self.sure = self._deciding[problem.routes.of_node] == 0
        """By node: whether it takes place whatever is chosen."""
        first, duration = problem.modes.first[:-1], problem.modes.duration
        longest = np.maximum.reduceat(duration * modes, first)
        shortest = np.minimum.reduceat(np.where(modes, duration, longest[project.node_of_mode]), first)
        rigid = node[~may_pause(project)] if project.rules else node[:0]
        self._source = np.concatenate([2 * links.source + links.from_finish, 2 * node, 2 * rigid + 1])
        self._target = np.concatenate([2 * links.target + links.to_finish, 2 * node + 1, 2 * rigid])
        self._lag = np.concatenate([links.lag, shortest, -longest[rigid]])
        self._order = (2 * project.order.astype(np.int64)[:, None] + [0, 1]).ravel()
        self._cause = np.zeros(0, np.int64)

    def earliest(self, release: Array) -> tuple[Array, Array]:
        """Starts and finishes by node."""
        time = np.stack([release, np.full(len(release), UNPLACED)], axis=1).ravel()
        self._cause = self._lengthen(self._source, self._target, self._order, time)
        return time[::2], time[1::2]

    def latest(self, deadline: Array) -> tuple[Array, Array]:
        """Starts and finishes by node."""
        time = -np.stack([np.full(len(deadline), NO_DEADLINE), deadline], axis=1).ravel()
        self._lengthen(self._target, self._source, self._order[::-1].copy(), time)
        return -time[::2], -time[1::2]

    def impossible_cycle(self) -> list[int]:
        """Nodes that surely take place, on a cycle of links that cannot hold, if the last `earliest` met one."""
        ahead = self._cause
        for _ in range(len(ahead).bit_length()):
            ahead = np.where(ahead >= 0, ahead[ahead], -1)
        on_cycles = ahead[(ahead >= 0) & self.sure[ahead // 2]]
        cycle = on_cycles[:1].tolist()
        while cycle and (before := int(self._cause[cycle[-1]])) != cycle[0]:
            cycle.append(before)
        return list(dict.fromkeys(moment // 2 for moment in reversed(cycle)))

    def _lengthen(self, source: Array, target: Array, order: Array, time: Array) -> Array:
        routes = self._project.problem.routes
        route, flexible = routes.of_node[source // 2].astype(np.int64), (target // 2 - routes.fixed_count) // 2
        needed, given = self._deciding[route], self._deciding[routes.of_node[target // 2]]
        implied = needed == 0
        while (given > 0).any():
            implied |= (needed == given) & (given > 0)
            given = np.where(given > 0, self._outer[given], 0)
        inside = (flexible >= 0) & (owners(self._project)[route] == flexible)
        kept = np.flatnonzero(implied | inside)
        kept = kept[np.argsort(target[kept], kind="stable")]
        first = firsts(np.bincount(target[kept], minlength=len(time)).tolist())
        arcs = source[kept], self._lag[kept], np.where(implied, 0, route)[kept]
        graph = _Graph(order, first, *arcs, routes.first, self._routes, routes.fixed_count)
        cause, rounds = np.full(len(time), -1), max(2, min(2 * len(time), _MOST_WORK // len(kept) if len(kept) else 0))
        _longest_paths(graph, time, cause, np.zeros(len(self._routes), np.int64), rounds)
        return cause


def may_pause(project: FlatProject) -> Array:
    """By node: whether its finish can lie further from its start than its duration."""
    pausing = project.most_parts > 1
    if "calendars" in project.rules:
        fixed = project.nodes.fixed
        has_breaks = np.maximum.reduceat(project.mode_calendars[0], project.mode_first[:-1])[: len(fixed)] > 0
        pausing[: len(fixed)] |= has_breaks & np.array([activity.interrupt == "breaks" for activity in fixed], bool)
    return pausing


@kernel
def _longest_paths(graph: _Graph, time: Array, cause: Array, by_route: Array, rounds: int) -> None:
    """Bellman and Ford's method. A milestone waits for the quickest of its routes."""
    for _ in range(rounds):
        moved = False
        for target in graph.order:
            flexible, before = (target // 2 - graph.fixed_count) // 2, time[target]
            options = range(graph.route_first[max(flexible, 0)], graph.route_first[max(flexible + 1, 0)])
            for route in options:
                by_route[route] = UNPLACED if graph.allowed[route] else _NEVER
            for arc in range(graph.first[target], graph.first[target + 1]):
                ready = min(time[graph.source[arc]] + graph.lag[arc], _NEVER)
                if graph.route[arc]:
                    by_route[graph.route[arc]] = max(by_route[graph.route[arc]], ready)
                elif ready > time[target]:
                    time[target], cause[target] = ready, graph.source[arc]
            quickest = _NEVER
            for route in options:
                quickest = min(quickest, by_route[route])
            if flexible >= 0 and quickest > time[target]:
                time[target], cause[target] = quickest, -1
            moved |= time[target] > before
        if not moved:
            break
