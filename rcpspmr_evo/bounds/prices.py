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

from ..jit import Array, copy_into, few_rounds, fill, inline, kernel, subroutine
from ..problem.arrays import Arcs, Demands, Problem
from ..problem.project import FlatProject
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


class _Network(NamedTuple):
    predecessors: Arcs
    order: Array
    efficient: Array
    demands: Demands
    cost: LinearCost
    lines: LoadLines
    head: Array  # by node: the time before a path that begins there, or minus infinity
    tail: Array
    barred: Array  # by route: 0, or infinite if it is ruled out


class _Mean(NamedTuple):
    """The running mean of the cheapest plans."""

    duration: Array  # by node, if it takes place
    load: Array
    route_share: Array


class _Weights(NamedTuple):
    node: Array  # the share of all paths that runs through it, if it takes place
    wait: Array  # by node: the lags and the head before it and the tail after it, times their shares
    resource: Array


class _Scratch(NamedTuple):
    start: Array  # by node, as a soft maximum
    finish: Array
    route_finish: Array
    mode_value: Array
    best_mode: Array
    route_value: Array
    chosen: Array
    best_route: Array  # by flexible activity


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
    network = _Network(
        project.predecessors, project.order, project.efficient, project.demands, cost, lines, *ends, barred
    )
    mean = _Mean(np.zeros(nodes), np.zeros(resources), np.zeros(routes))
    now, average, best = (_Weights(np.zeros(nodes), np.zeros(nodes), np.zeros(resources)) for _ in range(3))
    scratch = _Scratch(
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
        bound = _ascend(problem, network, mean, now, average, best, scratch, step, until, makespan, bound)
        if enough():
            break
    # No steps: this only leaves the cheapest plan at the best prices in `scratch`.
    bound = _ascend(problem, network, mean, now, average, best, scratch, 0, 0, makespan, bound)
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
    source = np.repeat(np.arange(len(main)), np.diff(problem.successors.first))
    target, lag = problem.successors.node, problem.successors.lag
    before, after = np.full((2, len(main)), -math.inf)
    np.maximum.at(before, target, minima.finish[source] + lag)
    np.maximum.at(after, source, lag + (minima.finish - minima.start + minima.tail)[target])
    opens, closes = minima.start > before, minima.tail > after
    opens[len(project.nodes.fixed) + 1 :: 2] = False
    return np.where(opens & main, minima.start, -math.inf), np.where(closes & main, minima.tail, -math.inf)


@kernel
def _ascend(
    problem: Problem,
    network: _Network,
    mean: _Mean,
    now: _Weights,
    average: _Weights,
    best: _Weights,
    scratch: _Scratch,
    first_step: int,
    last_step: int,
    makespan: float,
    bound: float,
) -> float:
    if first_step == last_step:
        return _cheapest_plan(problem, network, best, scratch)
    for step in range(first_step, last_step):
        rate = 2 / (step + 2)
        if step:
            softness = max(makespan, 1.0) * 0.15 / step**0.6
            _soft_times(problem, network, mean, scratch, softness)
            _weigh(problem, network, mean, now, scratch, softness)
            _blend(average, now, min(1.0, 3 * rate))
        for weights in (average, now):
            value = _cheapest_plan(problem, network, weights, scratch)
            if value > bound:
                bound = value
                _blend(best, weights, 1.0)
        _move_mean(problem, network, mean, scratch, rate)
    return bound


@inline
def _soft_max(first: float, second: float, softness: float) -> float:
    apart = abs(first - second) / softness  # not a number if both are minus infinity
    return max(first, second) + (softness * math.log1p(math.exp(-apart)) if apart < 30 else 0.0)


@subroutine
def _soft_times(problem: Problem, network: _Network, mean: _Mean, scratch: _Scratch, softness: float) -> None:
    arcs, routes, finish = network.predecessors, problem.routes, scratch.finish
    fill(scratch.route_finish, -math.inf)
    for node in network.order:
        start = network.head[node]
        if _is_end(problem, node):
            flexible = (node - routes.fixed_count) // 2
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                if arcs.node[arc] != node - 1:
                    route = routes.of_node[arcs.node[arc]]
                    scratch.route_finish[route] = _soft_max(
                        scratch.route_finish[route], finish[arcs.node[arc]], softness
                    )
            start = 0.0
            for route in range(routes.first[flexible], routes.first[flexible + 1]):
                start += mean.route_share[route] * max(scratch.route_finish[route], finish[node - 1])
        else:
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                start = _soft_max(start, finish[arcs.node[arc]] + arcs.lag[arc], softness)
        scratch.start[node], finish[node] = start, start + mean.duration[node]


@inline
def _is_end(problem: Problem, node: int) -> bool:
    return node >= problem.routes.fixed_count and (node - problem.routes.fixed_count) % 2 == 1


@subroutine
def _weigh(
    problem: Problem, network: _Network, mean: _Mean, weights: _Weights, scratch: _Scratch, softness: float
) -> None:
    """Share one unit of weight among the resources and the paths, the longer the more."""
    arcs, routes = network.predecessors, problem.routes
    makespan = -math.inf
    for node in network.order:
        if network.tail[node] > -math.inf:
            makespan = _soft_max(makespan, scratch.finish[node] + network.tail[node], softness)
    for resource in range(len(mean.load)):
        makespan = _soft_max(makespan, mean.load[resource] + network.lines.idle[resource], softness)
    for resource in range(len(mean.load)):
        weights.resource[resource] = math.exp(
            (mean.load[resource] + network.lines.idle[resource] - makespan) / softness
        )
    fill(weights.node, 0.0)
    for node in network.order[::-1]:
        wait = 0.0
        if network.tail[node] > -math.inf:
            share = math.exp((scratch.finish[node] + network.tail[node] - makespan) / softness)
            weights.node[node] += share
            wait = share * network.tail[node]
        flow, start = weights.node[node], scratch.start[node]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            before = arcs.node[arc]
            if scratch.finish[before] == -math.inf:  # work that has begun on a route lies on no path
                continue
            if not _is_end(problem, node):
                share = flow * math.exp((scratch.finish[before] + arcs.lag[arc] - start) / softness)
                wait += share * arcs.lag[arc]
                # What reaches a start milestone from each of its routes is what left its end milestone.
                weights.node[before] += share * (routes.of_node[before] == routes.of_node[node])
            elif before == node - 1:
                weights.node[before] = flow
            else:
                ends = scratch.route_finish[routes.of_node[before]]
                weights.node[before] = flow * math.exp((scratch.finish[before] - ends) / softness)
        if network.head[node] > -math.inf:
            wait += flow * math.exp((network.head[node] - start) / softness) * network.head[node]
        weights.wait[node] = wait


@subroutine
def _blend(target: _Weights, source: _Weights, rate: float) -> None:
    for old, new in (
        (target.node, source.node),
        (target.wait, source.wait),
        (target.resource, source.resource),
    ):
        for index in range(len(old)):
            old[index] = (1 - rate) * old[index] + rate * new[index]


@subroutine
def _cheapest_plan(problem: Problem, network: _Network, weights: _Weights, scratch: _Scratch) -> float:
    modes, routes, demands = problem.modes, problem.routes, network.demands
    overhead = network.cost.overhead
    copy_into(scratch.route_value, network.barred)
    for resource in range(len(weights.resource)):
        scratch.route_value[0] += overhead * weights.resource[resource] * network.lines.idle[resource]
    for node in range(len(network.order)):
        least = math.inf
        for mode in range(modes.first[node], modes.first[node + 1]):
            if network.efficient[mode]:
                share = weights.node[node]
                for entry in range(demands.first[mode], demands.first[mode + 1]):
                    few_rounds()
                    resource = demands.resource[entry]
                    share += weights.resource[resource] * demands.units[entry] / network.lines.rate[resource]
                value = network.cost.mode[mode] + overhead * share * modes.duration[mode]
                if value < least:
                    least, scratch.best_mode[node] = value, mode
                scratch.mode_value[mode] = value
            else:
                scratch.mode_value[mode] = math.inf
        scratch.route_value[routes.of_node[node]] += least + overhead * weights.wait[node]
    for flexible in range(len(routes.first) - 2, -1, -1):
        best = routes.first[flexible]
        for route in range(best, routes.first[flexible + 1]):
            best = route if scratch.route_value[route] < scratch.route_value[best] else best
        scratch.best_route[flexible] = best
        scratch.route_value[routes.of_node[routes.fixed_count + 2 * flexible]] += scratch.route_value[best]
    return scratch.route_value[0]


@subroutine
def _move_mean(problem: Problem, network: _Network, mean: _Mean, scratch: _Scratch, rate: float) -> None:
    routes, demands = problem.routes, network.demands
    scratch.chosen[0] = 1
    for flexible in range(len(routes.first) - 1):
        takes_place = scratch.chosen[routes.of_node[routes.fixed_count + 2 * flexible]]
        for route in range(routes.first[flexible], routes.first[flexible + 1]):
            is_best = route == scratch.best_route[flexible]
            scratch.chosen[route] = takes_place * is_best
            mean.route_share[route] += rate * (is_best - mean.route_share[route])
    for resource in range(len(mean.load)):
        mean.load[resource] *= 1 - rate
    for node in range(len(network.order)):
        mode = scratch.best_mode[node]
        duration = problem.modes.duration[mode]
        mean.duration[node] += rate * (duration - mean.duration[node])
        for entry in range(demands.first[mode], demands.first[mode + 1]):
            few_rounds()
            held = (
                scratch.chosen[routes.of_node[node]]
                * demands.units[entry]
                / network.lines.rate[demands.resource[entry]]
            )
            mean.load[demands.resource[entry]] += rate * duration * held
