"""The links that are not plain: other types, negative and maximum lags, cycles, and links across routes."""

import heapq
from typing import NamedTuple

import numpy as np

from ..jit import Array
from .arrays import Arcs, Modes, arcs_from, indices, owner_of_entry
from .grid import TimeGrid
from .nodes import Nodes

_MOST_REPAIR_WORK = 20_000


class Links(NamedTuple):
    """One entry each: if both take place, the target's moment is at least `lag` after the source's.

    A maximum lag is an entry the other way round.
    """

    source: Array
    target: Array
    from_finish: Array
    to_finish: Array
    lag: Array


class Precedence(NamedTuple):
    """A graph without cycles, in both directions. An arc binds only if both of its nodes take place."""

    predecessors: Arcs
    successors: Arcs


def flat_links(nodes: Nodes, grid: TimeGrid) -> Links:
    rows = []
    for activity, link, has_arc in nodes.other_links:
        source, target = nodes.last_node(link.id), nodes.index[activity.id]
        from_finish, to_finish = link.type[0] == "F", link.type[1] == "F"
        if not has_arc or link.lag < 0:
            rows.append((source, target, from_finish, to_finish, grid.ticks(link.lag)))
        if link.max_lag is not None:
            rows.append((target, source, to_finish, from_finish, grid.ticks(-link.max_lag)))
    columns = np.array(rows, np.int64).reshape(-1, 5).T.copy()
    return Links(columns[0], columns[1], columns[2] != 0, columns[3] != 0, columns[4])


def with_plain(links: Links, successors: Arcs) -> Links:
    """All links in one table, the plain ones first."""
    source = owner_of_entry(successors.first)
    plain = source, successors.node.astype(np.int64), np.ones(len(source), bool), np.zeros(len(source), bool)
    return Links(*map(np.concatenate, zip((*plain, successors.lag), links, strict=True)))


def precedence_of(links: Links, kept: Array, count: int) -> Precedence:
    source, target, lag = links.source[kept], links.target[kept], links.lag[kept]
    return Precedence(arcs_from(target, source, lag, count), arcs_from(source, target, lag, count))


def lie_along(links: Links, successors: Arcs) -> Array:
    """By link: whether an arc leads from its source to its target."""
    count = len(successors.first) - 1
    arcs = owner_of_entry(successors.first) * count + successors.node
    return np.isin(links.source * count + links.target, arcs)


def placing_order(every: Links, plain: int, modes: Modes, order: list[int], *, pausing: bool) -> tuple[Array, Array]:
    """An order of all nodes, and which links every order of placement must follow. The first `plain` are plain.

    A link whose target may start first is best left free, since an optimum can need that one placed first. But a
    free link may have to be repaired, so a large project follows such links too, outside cycles.
    """
    shortest = np.minimum.reduceat(modes.duration, modes.first[:-1])[every.source]
    longest = np.maximum.reduceat(modes.duration, modes.first[:-1])[every.target]
    starts_later = every.lag + shortest * every.from_finish - longest * every.to_finish >= 0
    wanted = starts_later & ~(every.to_finish & pausing) & (every.source != every.target)
    if np.count_nonzero(~wanted) * len(order) > _MOST_REPAIR_WORK:
        wanted |= ~_on_a_cycle(every.source, every.target, len(order))
    firm = wanted.copy()
    firm[wanted] = ~_on_a_cycle(every.source[wanted], every.target[wanted], len(order))
    firm[:plain] = True
    ordered = _topological(every.source[firm].tolist(), every.target[firm].tolist(), order)
    position = np.argsort(ordered)
    return ordered, wanted & (position[every.source] < position[every.target])


def _on_a_cycle(source: Array, target: Array, count: int) -> Array:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    graph = csr_matrix((np.ones(len(source)), (source, target)), (count, count))
    component = connected_components(graph, connection="strong")[1]
    return component[source] == component[target]


def _topological(sources: list[int], targets: list[int], preferred: list[int]) -> Array:
    rank, waits = np.argsort(preferred).tolist(), np.bincount(indices(targets), minlength=len(preferred)).tolist()
    followers: list[list[int]] = [[] for _ in preferred]
    for source, target in zip(sources, targets, strict=True):
        followers[source].append(target)
    ready, ordered = [position for position, node in enumerate(preferred) if not waits[node]], []
    while ready:
        ordered.append(node := preferred[heapq.heappop(ready)])
        for follower in followers[node]:
            waits[follower] -= 1
            if not waits[follower]:
                heapq.heappush(ready, rank[follower])
    return indices(ordered)
