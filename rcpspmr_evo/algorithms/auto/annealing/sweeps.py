"""Annealing sweeps for disjunctive instances, in which every move is judged exactly in constant time.

The makespan is replaced by a soft maximum over all paths of the schedule's graph: softness x log(Z), where
Z sums exp(length / softness). Unlike the makespan, it rewards shortening a path that is only nearly
critical, so the search has no plateaus.

A sweep places the nodes in a random precedence order. Placed nodes hold the summed weight of the paths that
end in them; the others still hold, from the sweep before, that of the paths that begin in them. Every path
crosses the frontier once, so moving a node at the frontier changes Z by a few products. The next sweep runs
backward in time, on the weights that this one leaves.
"""

from typing import NamedTuple

import numpy as np

from ....jit import Array, below, copy_into, either, few_rounds, fill, inline, kernel, later, random_bits

NOISE_SIZE = 2048
_DEPTH = 4  # places that a node may try in its own machine's queue


class Direction(NamedTuple):
    """The precedence arcs as one direction of sweep sees them."""

    first: Array
    node: Array
    lag: Array
    lag_weight: Array
    waits: Array  # by node: its incoming arcs
    opens: Array  # by node: the earliest start
    open_weight: Array


class Options(NamedTuple):
    """The modes that the nodes may take. A mode without a resource has a machine of its own."""

    first: Array
    machine: Array
    duration: Array
    cost: Array
    weight: Array  # exp(duration / softness)
    cost_weight: Array  # the factor on Z that is as bad as the mode's extra cost


class Sequences(NamedTuple):
    """The schedule, as a chain of nodes on each machine. An extra node of weight 0 ends every chain."""

    option: Array  # by node
    link: Array
    front: Array  # by machine: its first node that is not placed yet
    back: Array  # by machine: its last placed node
    weight: Array  # by node
    waits: Array
    ready: Array
    free: Array  # by machine
    pool: Array  # the nodes that may be next
    order: Array  # as placed


class Best(NamedTuple):
    option: Array
    order: Array  # forward in time
    cost: Array  # of one element


class Noise(NamedTuple):
    stream: Array
    factors: Array  # random ones on Z, whose spread is the temperature


@kernel
def run_sweeps(
    forward: Direction,
    backward: Direction,
    options: Options,
    state: Sequences,
    sums: Array,
    best: Best,
    noise: Noise,
    overhead: int,
    pairs: int,
) -> float:
    """One sweep forward that only weighs, then 2 x `pairs` - 1 that move. Returns Z."""
    total = 0.0
    for sweep in range(2 * pairs):
        way, other = (forward, backward) if sweep % 2 == 0 else (backward, forward)
        _sweep(way, options, state, sums[sweep % 2], sums[1 - sweep % 2], noise, total)
        total, cost, makespan = 0.0, 0, 0
        for node in range(len(other.opens)):
            total += state.weight[node] * other.open_weight[node]
            cost += options.cost[state.option[node]]
            makespan = max(makespan, state.ready[node] + other.opens[node])
        if cost + overhead * makespan < best.cost[0]:
            best.cost[0] = cost + overhead * makespan
            copy_into(best.option, state.option)
            copy_into(best.order, state.order[:: 1 - 2 * (sweep % 2)])
    return total


@inline
def _sweep(
    way: Direction, options: Options, state: Sequences, into: Array, out: Array, noise: Noise, total: float
) -> None:
    """`into` and `out` sum, by node, the paths that reach and leave it by precedence."""
    end = len(way.waits)
    copy_into(into, way.open_weight)
    copy_into(state.waits, way.waits)
    copy_into(state.ready, way.opens)
    fill(state.free, 0)
    pooled = placed = 0
    for machine in range(len(state.front)):
        state.front[machine], state.back[machine] = state.back[machine], end
        state.pool[pooled] = state.front[machine]
        pooled += state.waits[state.front[machine]] == 0
    while placed < end:
        node, pooled = _draw(state, noise, pooled)
        if state.waits[node] < 0:
            continue  # it was placed ahead of another node
        machine = options.machine[state.option[node]]
        state.front[machine] = state.link[node]
        pooled = _offer_front(state, machine, pooled)
        skipped = 0
        if total > 0:
            total, pooled = _try_exchange(options, state, into, out, noise, node, total, pooled)
            total, skipped = _choose_place(options, state, into, out, noise, node, total)
        machine = options.machine[state.option[node]]
        for remaining in range(skipped, -1, -1):
            few_rounds()
            turn = node
            if remaining:
                turn = state.front[machine]
                state.front[machine] = state.link[turn]
                if remaining == 1:
                    pooled = _offer_front(state, machine, pooled)
            pooled = _place(way, options, state, into, turn, pooled)
            state.order[np.uint32(placed)] = turn
            placed += 1


@inline
def _draw(state: Sequences, noise: Noise, pooled: int) -> tuple[int, int]:
    """Of two random nodes, the one with the most still ahead of it: that keeps the machines in step."""
    bits = random_bits(noise.stream)
    slot = np.uint32((bits & 0xFFFF) * pooled >> 16)
    rival = np.uint32((bits >> 16) * pooled >> 16)
    slot = np.uint32(either(state.weight[state.pool[rival]] > state.weight[state.pool[slot]], rival, slot))
    node = state.pool[slot]
    state.pool[slot] = state.pool[np.uint32(pooled - 1)]
    return node, pooled - 1


@inline
def _offer_front(state: Sequences, machine: int, pooled: int) -> int:
    state.pool[np.uint32(pooled)] = state.front[machine]
    return pooled + (state.waits[state.front[machine]] == 0)


@inline
def _added(into: float, out: float, weight: float, before: float, after: float) -> float:
    """What a node adds to Z between two neighbours on a machine."""
    return (into + before) * weight * (out + after) - before * after


@inline
def _added_at_front(
    options: Options, state: Sequences, into: Array, out: Array, node: int, option: int, after: int
) -> float:
    before = state.weight[state.back[options.machine[option]]]
    return _added(into[node], out[node], options.weight[option], before, state.weight[after])


@inline
def _choose_place(
    options: Options, state: Sequences, into: Array, out: Array, noise: Noise, node: int, total: float
) -> tuple[float, int]:
    """Draw, by heat bath, the node's mode and how many waiting nodes of that machine go before it."""
    chosen = state.option[node]
    rest = total - _added_at_front(options, state, into, out, node, chosen, state.front[options.machine[chosen]])
    rest = max(rest, total * 1e-12)  # what is left of a subtraction may be mere rounding
    draw = random_bits(noise.stream)
    lowest, skipped = np.inf, 0
    for option in range(options.first[node], options.first[node + 1]):
        machine = options.machine[option]
        before, after = state.weight[state.back[machine]], state.front[machine]
        for depth in range(_DEPTH):
            few_rounds()
            changed = rest + _added(into[node], out[node], options.weight[option], before, state.weight[after])
            draw += 1
            score = changed * options.cost_weight[option] * noise.factors[draw & (NOISE_SIZE - 1)]
            if score < lowest:
                lowest, total, chosen, skipped = score, changed, np.uint32(option), depth
            if option != state.option[node] or state.waits[after] != 0:
                break
            before = (into[after] + before) * options.weight[state.option[after]]
            after = state.link[after]
    state.option[node] = chosen
    return total, skipped


@inline
def _try_exchange(
    options: Options,
    state: Sequences,
    into: Array,
    out: Array,
    noise: Noise,
    node: int,
    total: float,
    pooled: int,
) -> tuple[float, int]:
    """Let the node and the one at the front of another machine change machines, which keeps loads level."""
    old, first = state.option[node], options.first[node]
    new = np.uint32(first + below(noise.stream, options.first[node + 1] - first))
    home, away = options.machine[old], options.machine[new]
    other = state.front[away]
    if away == home or state.waits[other] != 0:
        return total, pooled
    other_old, behind, other_behind = state.option[other], state.front[home], state.link[other]
    rest = total - _added_at_front(options, state, into, out, node, old, behind)
    rest -= _added_at_front(options, state, into, out, other, other_old, other_behind)
    rest = max(rest, total * 1e-12) + _added_at_front(options, state, into, out, node, new, other_behind)
    draw = random_bits(noise.stream)
    lowest = total * (options.cost_weight[old] / options.cost_weight[new]) * options.cost_weight[other_old]
    lowest *= noise.factors[draw & (NOISE_SIZE - 1)] / noise.factors[(draw >> 16) & (NOISE_SIZE - 1)]
    other_new = other_old
    for option in range(options.first[other], options.first[other + 1]):
        few_rounds()
        if options.machine[option] == home:
            changed = rest + _added_at_front(options, state, into, out, other, option, behind)
            if changed * options.cost_weight[option] < lowest:
                lowest, total, other_new = changed * options.cost_weight[option], changed, np.uint32(option)
    if other_new == other_old:
        return total, pooled
    # The node behind was pooled when this one left its machine, and is at the front no longer.
    pooled -= state.waits[behind] == 0
    state.option[node], state.option[other] = new, other_new
    state.front[home], state.link[other], state.front[away] = other, behind, other_behind
    state.weight[other] = options.weight[other_new] * (out[other] + state.weight[behind])
    return total, _offer_front(state, away, pooled)


@inline
def _place(way: Direction, options: Options, state: Sequences, into: Array, node: int, pooled: int) -> int:
    option = state.option[node]
    machine = options.machine[option]
    weight = (into[node] + state.weight[state.back[machine]]) * options.weight[option]
    finish = later(state.ready[node], state.free[machine]) + options.duration[option]
    state.weight[node], state.ready[node], state.free[machine] = weight, finish, finish
    state.link[node], state.back[machine], state.waits[node] = state.back[machine], node, -1
    for arc in range(way.first[node], way.first[node + 1]):
        few_rounds()
        after = way.node[arc]
        at_front = state.front[options.machine[state.option[after]]] == after
        into[after] += weight * way.lag_weight[arc]
        state.ready[after] = later(state.ready[after], finish + way.lag[arc])
        state.waits[after] -= 1
        state.pool[np.uint32(pooled)] = after
        pooled += at_front & (state.waits[after] == 0)
    return pooled
