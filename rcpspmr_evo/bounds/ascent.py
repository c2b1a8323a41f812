"""The Frank-Wolfe steps that find the weights of paths and resources; see `prices`."""

import math
from typing import NamedTuple

from ..jit import Array, copy_into, few_rounds, fill, inline, kernel, subroutine
from ..problem.arrays import Arcs, Demands, Problem
from .linear import LinearCost, LoadLines


class Network(NamedTuple):
    predecessors: Arcs
    order: Array
    efficient: Array
    demands: Demands
    cost: LinearCost
    lines: LoadLines
    head: Array  # by node: the time before a path that begins there, or minus infinity
    tail: Array
    barred: Array  # by route: 0, or infinite if it is ruled out


class Mean(NamedTuple):
    """The running mean of the cheapest plans."""

    duration: Array  # by node, if it takes place
    load: Array
    route_share: Array


class Weights(NamedTuple):
    node: Array  # the share of all paths that runs through it, if it takes place
    wait: Array  # by node: the lags and the head before it and the tail after it, times their shares
    resource: Array


class Scratch(NamedTuple):
    start: Array  # by node, as a soft maximum
    finish: Array
    route_finish: Array
    mode_value: Array
    best_mode: Array
    route_value: Array
    chosen: Array
    best_route: Array  # by flexible activity


@kernel
def ascend(
    problem: Problem,
    network: Network,
    mean: Mean,
    now: Weights,
    average: Weights,
    best: Weights,
    scratch: Scratch,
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
def _soft_times(problem: Problem, network: Network, mean: Mean, scratch: Scratch, softness: float) -> None:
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
def _weigh(problem: Problem, network: Network, mean: Mean, weights: Weights, scratch: Scratch, softness: float) -> None:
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
def _blend(target: Weights, source: Weights, rate: float) -> None:
    for old, new in (
        (target.node, source.node),
        (target.wait, source.wait),
        (target.resource, source.resource),
    ):
        for index in range(len(old)):
            old[index] = (1 - rate) * old[index] + rate * new[index]


@subroutine
def _cheapest_plan(problem: Problem, network: Network, weights: Weights, scratch: Scratch) -> float:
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
def _move_mean(problem: Problem, network: Network, mean: Mean, scratch: Scratch, rate: float) -> None:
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
