"""A Lagrangian bound in milliseconds, and the prices that come with it.

The makespan is at least every path's length and every resource's load, and so at least any weighted mean
of them. Put that mean in its place, and the problem falls apart: each activity takes the mode, and each
flexible activity the route, that is cheapest once time and resources have a price. Any weights give a
bound. Good ones are found by Frank-Wolfe steps on the makespan smoothed into a soft maximum.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject
from .ascent import Mean, Network, Scratch, Weights, ascend
from .linear import LinearCost, LoadLines
from .minima import Minima, least_total


class Prices(NamedTuple):
    """All in money units."""

    bound: float
    mode_regret: Array  # what a mode costs more, at these prices, than its activity's best
    route_regret: Array
    resource_share: Array  # the part of the overhead that each resource carries
    path_share: Array  # and each node
    timeless: float  # a schedule costs at least this, and `overhead` for each tick of its makespan
    overhead: float


def find_prices(
    project: FlatProject,
    minima: Minima,
    cost: LinearCost,
    lines: LoadLines,
    makespan: float,
    enough: Callable[[], bool],
) -> Prices:
    """`makespan` is a rough guess in ticks. `enough` is asked every few milliseconds."""
    problem = project.problem
    nodes, modes = len(project.order), len(problem.modes.cost)
    resources, routes = len(project.demands.capacity), int(problem.routes.first[-1])
    barred, ends = np.where(minima.routes, 0.0, math.inf), _path_ends(project, minima)
    network = Network(
        project.predecessors, project.order, project.efficient, project.demands, cost, lines, *ends, barred
    )
    mean = Mean(np.zeros(nodes), np.zeros(resources), np.zeros(routes))
    now, average, best = (Weights(np.zeros(nodes), np.zeros(nodes), np.zeros(resources)) for _ in range(3))
    scratch = Scratch(
        np.zeros(nodes),
        np.zeros(nodes),
        np.zeros(routes),
        np.zeros(modes),
        np.zeros(nodes, np.uint32),
        np.zeros(routes),
        np.zeros(routes, np.uint8),
        np.zeros(len(problem.routes.first), np.uint32),
    )
    size = modes + 10 * nodes
    steps, stride = min(max(int(6e7 / size), 30), 1500), max(1, int(5e5 / size))
    bound = -math.inf
    for step in range(0, steps if cost.overhead else 1, stride):
        until = min(step + stride, steps)
        bound = ascend(problem, network, mean, now, average, best, scratch, step, until, makespan, bound)
        if enough():
            break
    # No steps: this only leaves the cheapest plan at the best prices in `scratch`.
    bound = ascend(problem, network, mean, now, average, best, scratch, 0, 0, makespan, bound)
    mode_regret = scratch.mode_value - scratch.mode_value[scratch.best_mode][project.node_of_mode]
    cheapest = np.repeat(scratch.route_value[scratch.best_route[:-1]], np.diff(problem.routes.first))
    route_regret = np.concatenate([[0], scratch.route_value[1:] - np.where(cheapest < math.inf, cheapest, 0)])
    timeless = least_total(project, cost.mode, minima.routes) + cost.constant
    # The margin covers the rounding of weights that should add up to exactly 1.
    bound += cost.constant - 1e-7 * abs(bound + cost.constant - timeless) - 1e-12 * np.abs(cost.mode).sum()
    return Prices(bound, mode_regret, route_regret, best.resource, best.node, timeless, cost.overhead)


def _path_ends(project: FlatProject, minima: Minima) -> tuple[Array, Array]:
    """A path of plain links enters a route at its beginning, and leaves at its end.

    In the main network it may also begin or end wherever a release or another kind of link says more.
    """
    problem, main = project.problem, project.problem.routes.of_node == 0
    source = owner_of_entry(problem.successors.first)
    target, lag = problem.successors.node, problem.successors.lag
    before, after = np.full((2, len(main)), -math.inf)
    np.maximum.at(before, target, minima.finish[source] + lag)
    np.maximum.at(after, source, lag + (minima.finish - minima.start + minima.tail)[target])
    opens, closes = minima.start > before, minima.tail > after
    opens[len(project.nodes.fixed) + 1 :: 2] = False
    return np.where(opens & main, minima.start, -math.inf), np.where(closes & main, minima.tail, -math.inf)
