"""A compiled steady-state genetic algorithm on activity lists, in which every child is justified."""

from typing import NamedTuple

import numpy as np

from ...jit import Array, below, copy_into, few_rounds, fill, inline, kernel, subroutine, uniform
from ...problem.arrays import Arcs, Problem
from ...scheduling.timelines import Timelines
from .justify import (
    Choices,
    Draft,
    fitness_of,
    random_mode,
    repair_stocks,
    run_pass,
    settle_routes,
    switch_mode,
    turn_round,
)

_SHAKE = 8.0  # the most moves for each node, in a founder
_SHIFTS, _CHANGES = 2.0, 1.0  # in a child, on average
_GREED = 128
_UPSETS = 0.3  # share of the tournaments in which the first drawn wins anyway


class Herd(NamedTuple):
    """One row for each member. The last row keeps the best so far."""

    order: Array
    mode: Array
    pick: Array
    start: Array
    fitness: Array
    size: Array  # of one element: how many rows are in use


@kernel
def run_children(
    problem: Problem,
    predecessors: Arcs,
    choices: Choices,
    lines: Timelines,
    draft: Draft,
    herd: Herd,
    count: int,
    size: int,
    passes: int,
) -> None:
    """Make `count` children. Until the herd has `size` members, they are shaken copies of the best row."""
    best = len(herd.fitness) - 1
    for _ in range(count):
        founding = herd.size[0] < size
        mother = best if founding else _select(herd, draft, size)
        father = best if founding else _select(herd, draft, size)
        _cross(herd, draft, mother, father)
        shake = _SHAKE * len(draft.order) * uniform(draft.stream) ** 2 * (herd.size[0] > 0)
        shifts, changes = (shake, 0.3 * shake) if founding else (_SHIFTS, _CHANGES)
        _mutate(problem, predecessors, choices, draft, shifts, changes)
        makespan = 0
        for turn in range(passes):
            if turn:
                turn_round(draft, makespan)
            arcs, mirror = (problem.successors, max(makespan, 1)) if turn % 2 else (predecessors, 0)
            makespan = run_pass(problem, arcs, choices, lines, draft, mirror, _GREED * (turn > 0 or passes == 1))
        _sort_by_start(problem, draft, makespan, herd.start[best])
        fitness = fitness_of(problem, draft, makespan)
        row = _loser(herd, size, fitness, mother, father) if not founding else herd.size[0]
        herd.size[0] += founding
        for target in (row, best if fitness < herd.fitness[best] else -1):
            if target >= 0:
                _store(herd, draft, target, fitness)


@inline
def _select(herd: Herd, draft: Draft, size: int) -> int:
    first, second = below(draft.stream, size), below(draft.stream, size)
    return first if herd.fitness[first] <= herd.fitness[second] or uniform(draft.stream) < _UPSETS else second


@subroutine
def _cross(herd: Herd, draft: Draft, mother: int, father: int) -> None:
    """Hartmann's two-point crossover: the middle of the list comes in the father's order and modes."""
    size, taken = len(draft.order), draft.spare
    low, high = below(draft.stream, size + 1), below(draft.stream, size + 1)
    low, high = min(low, high), max(low, high)
    fill(taken, 0)
    filled = 0
    for parent, until in ((mother, low), (father, high), (mother, size)):
        for node in herd.order[parent]:
            if filled == until:
                break
            if not taken[node]:
                taken[node], draft.order[np.uint32(filled)], draft.mode[node] = (
                    1,
                    node,
                    herd.mode[parent, node],
                )
                filled += 1
    for flexible in range(len(draft.pick)):
        draft.pick[flexible] = herd.pick[father if below(draft.stream, 4) == 0 else mother, flexible]


@subroutine
def _mutate(
    problem: Problem, predecessors: Arcs, choices: Choices, draft: Draft, shifts: float, changes: float
) -> None:
    """On average `shifts` moves in the list, and `changes` of mode."""
    stream, routes = draft.stream, problem.routes
    for _ in range(int(shifts + uniform(stream))):
        _shift(problem.successors, predecessors, draft)
    for _ in range(int(changes * 0.2 + uniform(stream)) if len(draft.pick) else 0):
        flexible = below(stream, len(draft.pick))
        draft.pick[flexible] = routes.first[flexible] + below(
            stream, routes.first[flexible + 1] - routes.first[flexible]
        )
    settle_routes(problem, draft)
    for _ in range(int(changes + uniform(stream)) if len(choices.nodes) else 0):
        node = choices.nodes[below(stream, len(choices.nodes))]
        switch_mode(problem, draft, node, random_mode(choices, draft, node))
    repair_stocks(problem, choices, draft)


@inline
def _shift(successors: Arcs, predecessors: Arcs, draft: Draft) -> None:
    """Move one node toward a random place, as far as precedence lets it."""
    order, marked = draft.order, draft.spare
    position, target = below(draft.stream, len(order)), below(draft.stream, len(order))
    node, step = order[position], 1 if target > position else -1
    arcs = successors if step > 0 else predecessors
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        few_rounds()
        marked[arcs.node[arc]] = node + 2
    room = 0
    while position + step * room != target and marked[order[position + step * (room + 1)]] != node + 2:
        room += 1
    for _ in range(1 + below(draft.stream, room) if room else 0):
        few_rounds()
        order[position] = order[position + step]
        position += step
    order[position] = node


@inline
def _sort_by_start(problem: Problem, draft: Draft, makespan: int, start: Array) -> None:
    """An insertion sort, since the last pass placed the nodes nearly in this order."""
    order = draft.order
    for node in range(len(order)):
        start[node] = (
            draft.finish[node] - problem.modes.duration[draft.mode[node]] * draft.chosen[problem.routes.of_node[node]]
        )
    for position in range(1, len(order)):
        node, at = order[position], position
        while at > 0 and start[order[np.uint32(at - 1)]] > start[node]:
            order[np.uint32(at)] = order[np.uint32(at - 1)]
            at -= 1
        order[np.uint32(at)] = node


@subroutine
def _loser(herd: Herd, size: int, fitness: float, mother: int, father: int) -> int:
    """The row that the child takes, or -1. It competes with the parent that it is more like."""
    child = herd.start[len(herd.fitness) - 1]
    apart_mother = apart_father = 0
    for node in range(len(child)):
        apart_mother += abs(child[node] - herd.start[mother, node])
        apart_father += abs(child[node] - herd.start[father, node])
    row = mother if apart_mother <= apart_father else father
    return row if fitness <= herd.fitness[row] else -1


@inline
def _store(herd: Herd, draft: Draft, row: int, fitness: float) -> None:
    copy_into(herd.order[row], draft.order)
    copy_into(herd.mode[row], draft.mode)
    copy_into(herd.pick[row], draft.pick)
    copy_into(herd.start[row], herd.start[len(herd.fitness) - 1])
    herd.fitness[row] = fitness
