"""Which modes can be worked on at the same time, and the heaviest set of them for given weights."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, inline, kernel
from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject
from .side_by_side import side_by_side


class Concurrency(NamedTuple):
    together: Array  # by pair of modes: whether links, routes and capacities allow both at once
    units: Array  # by mode and resource
    capacity: Array


def concurrency_of(project: FlatProject, modes: Array, possible: Array) -> Concurrency:
    """For a list of modes, all on the `possible` routes."""
    demands, nodes = project.demands, project.order[possible[project.problem.routes.of_node[project.order]]]
    units = np.zeros((len(project.modes), len(demands.capacity)), np.int64)
    units[owner_of_entry(demands.first), demands.resource] = demands.units
    sorter = np.argsort(nodes)
    places = sorter[np.searchsorted(nodes, project.node_of_mode[modes], sorter=sorter)]
    together, units = side_by_side(project, nodes, possible)[np.ix_(places, places)], units[modes]
    for needs, capacity in zip(units.T, demands.capacity, strict=True):
        together &= needs[:, None] + needs <= capacity
    return Concurrency(np.ascontiguousarray(together), units, demands.capacity)


def heavy_sets(concurrency: Concurrency, weights: Array, count: int) -> list[list[int]]:
    """A greedy set around each of the heaviest modes."""
    order = np.argsort(-weights, kind="stable")
    sets = np.zeros((min(count, int(np.count_nonzero(weights))), len(order)), bool)
    _fill_greedily(concurrency, order, sets, np.zeros(len(order), bool), concurrency.capacity.copy())
    return [np.flatnonzero(row).tolist() for row in sets]


def heaviest_set(concurrency: Concurrency, weights: Array, steps: int) -> tuple[list[int], bool]:
    """And whether the steps sufficed to show that none is heavier."""
    order = np.flatnonzero(weights)
    size = len(order)
    search = _Search(
        np.zeros((size + 1, size), np.int64),
        np.zeros(size + 1, np.int64),
        np.zeros(size + 1, np.int64),
        np.zeros(size + 1, np.int64),
        np.zeros(size + 1),
        np.zeros(len(weights)),
        np.tile(concurrency.capacity, (size + 1, 1)),
        np.zeros(len(weights), bool),
    )
    finished = _russian_dolls(concurrency, weights, order, search, steps)
    return np.flatnonzero(search.best).tolist(), finished


class _Search(NamedTuple):
    candidates: Array  # by depth
    length: Array
    tried: Array
    taken: Array
    weight: Array
    heaviest_from: Array  # by mode: among itself and those after it
    room: Array  # by depth and resource
    best: Array  # a mask of modes


@inline
def _fits(concurrency: Concurrency, mode: int, room: Array) -> bool:
    fits = True
    for resource in range(len(room)):
        fits &= concurrency.units[mode, resource] <= room[resource]
    return fits


@kernel
def _fill_greedily(concurrency: Concurrency, order: Array, sets: Array, possible: Array, room: Array) -> None:
    for row in range(len(sets)):
        possible[:] = True
        for resource in range(len(room)):
            room[resource] = concurrency.capacity[resource]
        for place in range(-1, len(order)):
            mode = order[row if place < 0 else place]
            if possible[mode] and _fits(concurrency, mode, room):
                sets[row, mode] = True
                for resource in range(len(room)):
                    room[resource] -= concurrency.units[mode, resource]
                for other in range(len(order)):
                    possible[other] &= concurrency.together[mode, other]


@kernel
def _russian_dolls(concurrency: Concurrency, weights: Array, order: Array, search: _Search, steps: int) -> bool:
    """Branch and bound on ever longer ends of the list, each bounded by the answers for the shorter ones."""
    heaviest = 0.0
    for first in range(len(order) - 1, -1, -1):
        depth, search.tried[0], search.length[0] = 0, 0, len(order) - first
        for place in range(first, len(order)):
            search.candidates[0, place - first] = order[place]
        search.heaviest_from[order[first]] = np.inf
        while depth > 0 or not search.tried[0]:
            mode = search.candidates[depth, min(search.tried[depth], len(order) - 1)]
            if (
                search.tried[depth] == search.length[depth]
                or search.weight[depth] + search.heaviest_from[mode] <= heaviest
            ):
                depth -= 1
                continue
            steps -= search.length[depth] - search.tried[depth]
            if steps < 0:
                return False
            rest = _take(concurrency, weights, search, depth, mode)
            if search.weight[depth + 1] > heaviest:
                heaviest = search.weight[depth + 1]
                search.best[:] = False
                for taken in search.taken[: depth + 1]:
                    search.best[taken] = True
            depth += search.weight[depth + 1] + rest > heaviest
        search.heaviest_from[order[first]] = heaviest
    return True


@inline
def _take(concurrency: Concurrency, weights: Array, search: _Search, depth: int, mode: int) -> float:
    """Prepares the next depth, and returns the weight of its candidates."""
    search.taken[depth], search.weight[depth + 1] = mode, search.weight[depth] + weights[mode]
    search.tried[depth] += 1
    room, count, rest = search.room[depth + 1], 0, 0.0
    for resource in range(len(room)):
        room[resource] = search.room[depth, resource] - concurrency.units[mode, resource]
    for other in search.candidates[depth, search.tried[depth] : search.length[depth]]:
        if concurrency.together[mode, other] and _fits(concurrency, other, room):
            search.candidates[depth + 1, count] = other
            count, rest = count + 1, rest + weights[other]
    search.tried[depth + 1], search.length[depth + 1] = 0, count
    return rest
