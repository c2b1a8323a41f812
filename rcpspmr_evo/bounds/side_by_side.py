"""Which nodes can run side by side: those that some choice of routes holds both of, with no path between them."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, fill, inline, kernel
from ..problem.arrays import Arcs, Routes
from ..problem.project import FlatProject
from .routes import owners

_MOST_WORK = 40_000_000


class _Network(NamedTuple):
    routes: Routes
    nodes: Array  # each after its predecessors
    place: Array  # by node: in that list
    predecessors: Arcs


class _Bits(NamedTuple):
    """Sets of places in the list of nodes, 64 to a word."""

    before: Array  # by place
    beside: Array  # by place, of earlier ones
    present: Array


def side_by_side(project: FlatProject, nodes: Array, possible: Array) -> Array:
    """By pair of these nodes, which must be all those on the `possible` routes, in the project's order."""
    routes, words = project.problem.routes, len(nodes) // 64 + 1
    place = np.full(project.nodes.count, -1)
    place[nodes] = np.arange(len(nodes))
    before = np.zeros((len(nodes), words), np.uint64)
    bits = _Bits(before, before.copy(), np.zeros(words, np.uint64))
    network = _Network(routes, nodes, place, project.finish_to_start.predecessors)
    clash, picks = _clashes(project), np.zeros(len(routes.first), np.int64)
    # Links across routes order two nodes or not, depending on what else takes place.
    work = _MOST_WORK if project.rules & {"links", "crossing", "requires"} else 0
    if not _mark_choices(network, bits, clash, possible, picks, np.zeros(len(possible), bool), work):
        _mark(network._replace(predecessors=project.predecessors), bits, possible)
    beside = np.unpackbits(bits.beside.view(np.uint8), axis=1, bitorder="little")[:, : len(nodes)] > 0
    within = np.eye(len(possible), dtype=np.float32)
    for route, flexible in enumerate(owners(project)[1:].tolist(), 1):
        within[route] += within[routes.of_node[routes.fixed_count + 2 * flexible]]
    within = within[routes.of_node[nodes]]
    return (beside | beside.T) & (within @ clash @ within.T == 0)


def _clashes(project: FlatProject) -> Array:
    """By pair of routes: whether they exclude each other directly."""
    owner, needs = owners(project), project.requirements
    clash = (owner[:, None] == owner) & ~np.eye(len(owner), dtype=bool)
    for entry, (route, flexible) in enumerate(zip(needs.route.tolist(), needs.flexible.tolist(), strict=True)):
        barred = owner == flexible
        barred[needs.allowed[needs.first[entry] : needs.first[entry + 1]]] = False
        clash[route] |= barred
    return clash | clash.T


@kernel
def _mark_choices(
    network: _Network, bits: _Bits, clash: Array, possible: Array, picks: Array, chosen: Array, work: int
) -> bool:
    """Goes through all choices of routes, if the work allows. A pick of 0 is for one that does not take place."""
    routes, last = network.routes, len(picks) - 1
    flexible, chosen[0], picks[0] = 0, True, -1
    while flexible >= 0:
        work -= 1 + flexible + (flexible == last) * len(network.nodes) * (2 + len(bits.present))
        if work < 0:
            return False
        if flexible == last:
            _mark_one(network, bits, chosen)
            flexible -= 1
            continue
        route = picks[flexible]
        if not chosen[routes.of_node[routes.fixed_count + 2 * flexible]]:
            route, exhausted = 0, route == 0
        else:
            chosen[max(route, 0)] = route <= 0
            route = max(route + 1, np.int64(routes.first[flexible]))
            exhausted = route == routes.first[flexible + 1]
        picks[flexible] = route
        if exhausted:
            flexible -= 1
            continue
        fits = possible[route] and not (route and clash[route, 0])
        for other in picks[: flexible if route else 0]:
            fits &= not clash[route, other]
        if fits:
            chosen[route], picks[flexible + 1] = True, -1
            flexible += 1
    return True


@kernel
def _mark(network: _Network, bits: _Bits, chosen: Array) -> None:
    _mark_one(network, bits, chosen)


@inline
def _mark_one(network: _Network, bits: _Bits, chosen: Array) -> None:
    arcs, of_node = network.predecessors, network.routes.of_node
    fill(bits.present, 0)
    for place, node in enumerate(network.nodes):
        if chosen[of_node[node]]:
            before, bit = bits.before[place], np.uint64(1) << np.uint64(place % 64)
            fill(before, 0)
            for earlier in arcs.node[arcs.first[node] : arcs.first[node + 1]]:
                for word in range(len(before) if chosen[of_node[earlier]] else 0):
                    before[word] |= bits.before[network.place[earlier], word]
            for word in range(len(before)):
                bits.beside[place, word] |= bits.present[word] & ~before[word]
            before[place // 64] |= bit
            bits.present[place // 64] |= bit
