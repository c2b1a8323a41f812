"""Energy cuts: what a resource does between two ordered activities must fit between them (after Laborie).

Little of that work can be done just after the first one or just before the second, so those stretches count as well.
The project's beginning and end are two further nodes, numbered after the others.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, inline, kernel
from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject

_OVERLOOKED_RULES = frozenset({"crossing", "requires"})
_MOST_NODES, _MOST_MODES = 700, 6000
_MOST_STEPS = 40_000_000  # in one search for violated cuts, which takes a few hundredths of a second
_LONGEST = 10**9  # ticks; a linear solver's tolerances are absolute
_REACH = 6  # of those stretches, in mean durations
_LEAST_EXCESS = 1e-3  # likewise
_UNORDERED = -np.inf

_FOUND = np.dtype([("excess", np.float64), *((name, np.int64) for name in ("before", "head", "tail"))])
_LOAD = np.dtype([("node", np.int64), ("duration", np.float64), ("share", np.float64)])


def suits(project: FlatProject) -> bool:
    """With a cost or a stock to trade against time. Deadlines and those rules are overlooked, which is valid."""
    problem = project.problem
    has_trade_offs = problem.overhead and (problem.modes.cost.any() or len(problem.stocks.limit))
    is_small = max(project.nodes.count, len(project.demands.capacity)) <= _MOST_NODES and project.horizon <= _LONGEST
    is_known = project.rules <= _OVERLOOKED_RULES
    return bool(has_trade_offs and is_small and is_known and project.efficient.sum() <= _MOST_MODES)


def kernel_call() -> tuple[Any, tuple[Any, ...]]:
    square, loads = np.zeros((1, 1)), np.zeros(1, _LOAD)
    return _separate, (square, square, square, loads, loads, square, 0.0, 0, np.zeros(1, _FOUND))


class Cut(NamedTuple):
    """If both nodes take place, the lag and the chosen modes' work lie between one's finish and the other's start."""

    before: int
    after: int
    lag: int
    work: dict[int, float]  # by mode, in ticks of the whole resource


class EnergyCuts:
    """`modes` masks those that may be chosen."""

    def __init__(self, project: FlatProject, modes: Array) -> None:
        self._project, problem = project, project.problem
        self.beginning, self.end = project.nodes.count, project.nodes.count + 1
        self._modes = np.flatnonzero(modes)
        self._node, self._duration = project.node_of_mode[modes], problem.modes.duration[modes]
        demands, self._resources = project.demands, range(len(project.demands.capacity))
        kept = modes[users := owner_of_entry(demands.first)]
        resource, column = demands.resource[kept], np.searchsorted(self._modes, users[kept])
        self._held = np.zeros((len(self._resources), len(self._modes)))
        self._held[resource, column] = demands.units[kept] / demands.capacity[resource]
        self._mean_duration = float(self._duration.sum() / max(np.count_nonzero(self._duration), 1))
        self.links = self._links()
        """The precedence, as cuts without work."""
        self._distance = self._distances()

    def loads(self) -> list[Cut]:
        return [self._cut(self.beginning, self.end, resource, 0, 0) for resource in self._resources]

    def violated(self, shares: Array, span: Array, both: Array, most: int) -> list[Cut]:
        """The worst for each resource and later node, given a share of each mode.

        By pairs of nodes, `span` is the time between them, and `both` how surely they both take place.
        """
        found, shares = np.zeros((len(self._resources), len(span)), _FOUND), shares[self._modes]
        for resource in self._resources:
            used = (held := self._held[resource] * shares) > 1e-6
            loads, between = np.zeros((2, np.count_nonzero(used)), _LOAD)
            loads["node"], loads["duration"], loads["share"] = self._node[used], self._duration[used], held[used]
            waits, reach = np.zeros((2, len(loads))), _REACH * self._mean_duration
            _separate(
                self._distance, span, both, loads, between, waits, reach, _MOST_STEPS // len(found), found[resource]
            )
        cuts = []
        for index in np.argsort(-found["excess"], axis=None, kind="stable")[:most].tolist():
            resource, after = divmod(index, len(span))
            excess, before, head, tail = found[resource, after].item()
            if excess > _LEAST_EXCESS * self._mean_duration:
                cuts.append(self._cut(before, after, resource, head, tail))
        return cuts

    def _cut(self, before: int, after: int, resource: int, head: int, tail: int) -> Cut:
        since, until = self._distance[before, self._node], self._distance[self._node, after]
        work = self._held[resource] * (self._duration - (head - since).clip(0) - (tail - until).clip(0)).clip(0)
        kept = work > 0
        return Cut(before, after, head + tail, dict(zip(self._modes[kept].tolist(), work[kept].tolist(), strict=True)))

    def _links(self) -> list[Cut]:
        project, links = self._project, list[Cut]()
        first, source, lag = (array.tolist() for array in project.predecessors)
        for node, release in enumerate(project.problem.dates.release.tolist()):
            links += (Cut(source[arc], node, lag[arc], {}) for arc in range(first[node], first[node + 1]))
            if release or first[node] == first[node + 1]:
                links.append(Cut(self.beginning, node, release, {}))
        last = np.flatnonzero(np.diff(project.problem.successors.first) == 0)
        return links + [Cut(node, self.end, 0, {}) for node in last.tolist()]

    def _distances(self) -> Array:
        """The least time from one node's finish to another's start, if both take place."""
        nodes, size = self._project.nodes, self.end + 1
        route_of, into = [*nodes.route_of, 0, 0], [list[Cut]() for _ in range(size)]
        for link in self.links:
            into[link.after].append(link)
        shortest = np.full(size, np.inf)
        np.minimum.at(shortest, self._node, self._duration)
        shortest[shortest == np.inf] = 0
        distance = np.full((size, size), _UNORDERED)
        for node in (*nodes.order, self.end):
            by_route: dict[int, Array] = {}
            for before, _, lag, _ in into[node]:
                route = route_of[before] if route_of[before] > route_of[node] else 0
                through = distance[:, before] + shortest[before] + lag
                through[before] = lag
                by_route[route] = np.maximum(by_route.get(route, _UNORDERED), through)
            distance[:, node] = by_route.pop(0)
            if by_route:  # an end milestone waits for the earlier node's own route, or else for the quickest
                routes = np.array(list(by_route.values()))
                quickest = np.where(routes > _UNORDERED, routes, np.inf).min(axis=0)
                has_empty_route = len(routes) < len(nodes.activity(node).routes)
                waits = (quickest < np.inf) & ~(has_empty_route & (distance[:, node] > _UNORDERED))
                distance[waits, node] = np.maximum(distance[waits, node], quickest[waits])
        return distance


@kernel
def _separate(
    distance: Array,
    span: Array,
    both: Array,
    loads: Array,
    between: Array,
    waits: Array,
    reach: float,
    steps: int,
    found: Array,
) -> None:
    """The cuts from the project's beginning come first, in case the `steps` run out."""
    for before in range(len(span) - 1, -1, -1):
        for after in range(len(span)):
            least, surely = distance[before, after], both[before, after]
            if least <= 0 or surely < 1e-6:
                continue
            if (steps := steps - len(loads)) < 0:
                return
            count, excess = 0, -span[before, after]
            for load in loads:
                waits[0, count], waits[1, count] = distance[before, load.node], distance[load.node, after]
                if min(waits[0, count], waits[1, count]) >= 0:
                    between[count] = load
                    count, excess = count + 1, excess + load.share * load.duration
            best = found[after]
            if count < 2 or excess + min(least, 2 * reach) <= best.excess:
                continue
            for index in range(count):
                steps -= count * ((waits[0, index] <= reach) + (waits[1, index] <= reach))
            head, idle_first = _idlest_stretch(between[:count], waits[0], min(reach, least), surely)
            tail, idle_last = _idlest_stretch(between[:count], waits[1], min(reach, least - head), surely)
            if excess + idle_first + idle_last > best.excess:
                best.excess, best.before, best.head, best.tail = excess + idle_first + idle_last, before, head, tail


@inline
def _idlest_stretch(loads: Array, waits: Array, longest: float, surely: float) -> tuple[int, float]:
    """Its length, and the time in it that no work can fill, when each load must wait so long."""
    length, most = 0.0, 0.0
    for candidate in waits[: len(loads)]:
        if candidate <= longest:
            idle = surely * candidate
            for index in range(len(loads)):
                idle -= loads[index].share * min(loads[index].duration, max(candidate - waits[index], 0.0))
            if idle > most + 1e-9:
                length, most = candidate, idle
    return int(length), most
