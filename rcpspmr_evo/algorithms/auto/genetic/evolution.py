"""A steady-state genetic algorithm, in which every child is justified and competes with the parent that it is like."""

from typing import Any, NamedTuple

import numpy as np

from ....jit import Array, below, copy_into, few_rounds, fill, inline, kernel, uniform
from ....problem.arrays import Arcs
from ....scheduling.violation import lateness, stock_excess
from .draft import (
    Draft,
    complete_list,
    count_stocks,
    other_mode,
    random_route,
    repair_stocks,
    settle_routes,
    switch_mode,
)
from .justification import run_pass, turn_round
from .network import Network
from .timelines import Timelines

_SHAKE = 8.0  # the most moves for each node, in a founder
_SHIFTS, _NEW_MODES, _NEW_ROUTES = 1.0, 0.4, 0.2  # in a child
_NEIGHBOURS = 16
_MIDDLES = 6


class Members(NamedTuple):
    """One row for each. The last row keeps the best so far."""

    order: Array  # last finish first
    length: Array
    mode: Array
    pick: Array
    finish: Array
    waste: Array  # by position in the list: the time that has passed, less the work that is done
    makespan: Array
    fitness: Array


@kernel
def run_children(
    network: Network,
    lines: Timelines,
    draft: Draft,
    members: Members,
    founded: int,
    size: int,
    count: int,
    justify: bool,
    trading: bool,
) -> None:
    """Make `count` children. Until `size` members are `founded`, they are shaken copies of the best row."""
    best = len(members.fitness) - 1
    for row in range(founded, founded + count):
        founding = row < size
        mother, father = (best, best) if founding else _parents(draft, size)
        _cross(network, members, draft, mother, father)
        shifts, modes, routes = _SHIFTS, _NEW_MODES, _NEW_ROUTES
        if founding:
            shake = _SHAKE * uniform(draft.stream) ** 2 * (row > 0)
            shifts, modes, routes = (
                shake * draft.length[0],
                0.3 * shake * draft.length[0],
                0.6 * shake * len(draft.pick),
            )
        broken = _mutate(network, draft, shifts, modes, routes)
        makespan = members.makespan[mother]
        for backward in range(1, -1, -1):
            if justify or not backward:
                makespan = run_pass(network, lines, draft, backward, makespan, trading and not backward)
            turn_round(draft, draft.finish[backward], makespan, justify)
        fitness = _fitness(network, draft, makespan, broken)
        loser = row if founding else _loser(members, draft, fitness, mother, father)
        for target in (loser, best if fitness <= members.fitness[best] else -1):
            if target >= 0:
                _store(network, members, draft, target, makespan, fitness)


@inline
def _parents(draft: Draft, size: int) -> tuple[int, int]:
    """Neighbours on a ring, so that they come to be alike while the population stays diverse."""
    one = below(draft.stream, size)
    other = (one + 1 + below(draft.stream, _NEIGHBOURS)) % size
    return (one, other) if below(draft.stream, 2) else (other, one)


@inline
def _cross(network: Network, members: Members, draft: Draft, mother: int, father: int) -> None:
    """A two-point crossover: the middle of the list comes in the father's order, modes and routes.

    Of a few middles, it takes the one where he wastes least of the resources (Valls, Ballestin and Quintanilla).
    """
    size, taken, order = min(members.length[mother], members.length[father]), draft.marks, draft.order
    low, high, lowest = 0, 0, np.inf
    for _ in range(_MIDDLES):
        opens = below(draft.stream, size - size // 5)
        closes = min(opens + 1 + size // 5 + below(draft.stream, size // 2), size)
        waste = (members.waste[father, closes] - members.waste[father, opens]) / (closes - opens)
        if waste < lowest:
            lowest, low, high = waste, opens, closes
    fill(taken, 0)
    copy_into(draft.mode, members.mode[mother])
    copy_into(draft.pick, members.pick[mother])
    for position in range(low):
        order[position] = members.order[mother, position]
        taken[order[position]] = 1
    middle = _append_missing(draft, members.order[father, :high], low)
    draft.length[0] = _append_missing(draft, members.order[mother, low : members.length[mother]], middle)
    for node in order[low : middle if len(network.choices.nodes) + len(draft.pick) else 0]:
        draft.mode[node] = members.mode[father, node]
        if node >= network.routes.fixed_count:
            flexible = (node - network.routes.fixed_count) >> 1
            draft.pick[flexible] = members.pick[father, flexible]


@inline
def _append_missing(draft: Draft, nodes: Array, length: Any) -> int:
    for node in nodes:
        draft.order[np.uint32(length)] = node
        length += 1 - np.int64(draft.marks[node])
        draft.marks[node] = 1
    return length


@inline
def _mutate(network: Network, draft: Draft, shifts: float, modes: float, routes: float) -> int:
    """So many changes of each kind, on average. Returns how many requirements are broken."""
    stream, choices, broken = draft.stream, network.choices, 0
    if len(draft.pick):
        flexible = -1
        for _ in range(int(routes + uniform(stream))):
            flexible = below(stream, len(draft.pick))
            draft.pick[flexible] = random_route(network, draft, flexible)
        broken = settle_routes(network, draft, flexible)
        complete_list(network, network.backward.arcs, draft)
    for _ in range(int(shifts + uniform(stream))):
        _shift(network.forward.arcs, network.backward.arcs, draft)
    count_stocks(network, draft)
    for _ in range(int(modes + uniform(stream)) if len(choices.nodes) else 0):
        node = choices.nodes[below(stream, len(choices.nodes))]
        switch_mode(network, draft, node, other_mode(choices, draft, node))
    if len(draft.used):
        repair_stocks(network, draft)
    return broken


@inline
def _shift(following: Arcs, leading: Arcs, draft: Draft) -> None:
    """Move one node toward a random place, as far as precedence lets it."""
    order, marked = draft.order, draft.marks
    position, target = below(draft.stream, draft.length[0]), below(draft.stream, draft.length[0])
    node, step = order[position], 1 if target > position else -1
    arcs = following if step > 0 else leading
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        few_rounds()
        marked[arcs.node[arc]] = node + 2
    room = 0
    while position + step * room != target and marked[order[np.uint32(position + step * (room + 1))]] != node + 2:
        room += 1
    for _ in range(1 + below(draft.stream, room) if room else 0):
        few_rounds()
        order[np.uint32(position)] = order[np.uint32(position + step)]
        position += step
    order[position] = node


@inline
def _fitness(network: Network, draft: Draft, makespan: int, broken: int) -> float:
    """After a forward pass: the evaluator's, in money units."""
    cost = network.overhead * makespan
    for node in draft.order[: draft.length[0]]:
        cost += network.cost[draft.mode[node]]
    violation = broken + lateness(network.dates, draft.finish[0]) + stock_excess(network.stocks, draft.used)
    return cost + (violation > 0) * network.ceiling * (1 + violation)


@inline
def _loser(members: Members, draft: Draft, fitness: float, mother: int, father: int) -> int:
    """The row that the child takes, or -1."""
    if fitness > max(members.fitness[mother], members.fitness[father]):
        return -1
    nearer_mother = 0
    for node in range(len(draft.mode)):
        finish = max(draft.finish[0, node], 0)
        nearer_mother += abs(finish - max(members.finish[father, node], 0)) - abs(
            finish - max(members.finish[mother, node], 0)
        )
    row = mother if nearer_mother >= 0 else father
    return row if fitness <= members.fitness[row] else -1


@inline
def _store(network: Network, members: Members, draft: Draft, row: int, makespan: int, fitness: float) -> None:
    copy_into(members.order[row], draft.order[: draft.length[0]])
    copy_into(members.mode[row], draft.mode)
    copy_into(members.pick[row], draft.pick)
    copy_into(members.finish[row], draft.finish[0])
    members.length[row], members.makespan[row], members.fitness[row] = draft.length[0], makespan, fitness
    done = 0.0
    for position in range(draft.length[0]):
        node = draft.order[position]
        members.waste[row, position] = makespan - draft.finish[0, node] - done
        done += network.work[draft.mode[node]]
    members.waste[row, draft.length[0]] = makespan - done
