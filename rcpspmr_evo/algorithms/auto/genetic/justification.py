"""Forward-backward justification (Valls, Ballestin and Quintanilla) with changes of mode.

A pass schedules the activity list and then sorts it, last finish first, for a pass the other way in time.
With the modes unchanged, such a pass never lengthens a schedule, and often shortens it.
"""

import numpy as np

from ....jit import Array, copy_into, few_rounds, inline, later, uniform
from ....problem.waits import DIRECT_PREDECESSORS
from ....scheduling.violation import stock_excess
from .draft import Draft, other_mode, switch_mode
from .network import Direction, Network
from .timelines import Timelines, clear, earliest_fit, place

_DIGIT_BITS = 11
DIGITS = 1 << _DIGIT_BITS


@inline
def run_pass(network: Network, lines: Timelines, draft: Draft, backward: int, span: int, trading: bool) -> int:
    """Returns the makespan. `span` is that of the pass before, whose slack is traded for modes if `trading`."""
    way = network.backward if backward else network.forward
    finish, opposite, choices = draft.finish[backward], draft.finish[1 - backward], network.choices
    dated, thrift, makespan = backward and len(network.dates.dated) > 0, uniform(draft.stream), 0
    clear(lines)
    for node in draft.order[: draft.length[0]]:
        ready = _ready(way, finish, node)
        if dated:
            ready = later(ready, span - later(network.dates.deadline[node], 0))
        if trading and choices.first[node + 1] > choices.first[node] + 1:
            latest = span - opposite[node] + network.duration[draft.mode[node]]
            _try_mode(network, lines, draft, node, ready, latest, thrift)
        duration = network.duration[draft.mode[node]]
        finish[node] = place(lines, draft.mode[node], ready, duration) + duration
        makespan = later(makespan, finish[node] + way.closing[node])
    return makespan


@inline
def _ready(way: Direction, finish: Array, node: int) -> int:
    waits = way.waits[node]
    ready = waits.release
    for index in range(DIRECT_PREDECESSORS):
        ready = later(ready, finish[waits.before[index]] + waits.lag[index])
    for arc in range(waits.more_first, waits.more_end):
        few_rounds()
        ready = later(ready, finish[way.arcs.node[arc]] + way.arcs.lag[arc])
    return ready


@inline
def _try_mode(
    network: Network, lines: Timelines, draft: Draft, node: int, ready: int, latest: int, thrift: float
) -> None:
    """A node with slack may take a lighter mode, and a critical one a faster, if that adds no excess of stocks.

    Lighter is cheaper or, at the same cost, less of the stocks and of the resources; `thrift` weighs those two.
    """
    old, new = draft.mode[node], other_mode(network.choices, draft, node)
    dearer = network.cost[new] - network.cost[old]
    heavier = thrift * (network.draw[new] - network.draw[old]) + (1 - thrift) * (network.work[new] - network.work[old])
    finish = earliest_fit(lines, old, ready, network.duration[old]) + network.duration[old]
    if dearer < 0 or (dearer == 0 and heavier < 0):
        limit = later(finish, latest)
    elif finish >= latest and (network.overhead or not dearer):
        limit = finish - 1 - (dearer // network.overhead if dearer else 0)
    else:
        return
    limit -= network.duration[new]
    if ready <= limit and earliest_fit(lines, new, ready, network.duration[new]) <= limit:
        excess = stock_excess(network.stocks, draft.used)
        switch_mode(network, draft, node, new)
        if stock_excess(network.stocks, draft.used) > excess:
            switch_mode(network, draft, node, old)


@inline
def turn_round(draft: Draft, finish: Array, makespan: int, sorting: bool) -> None:
    """Reverse the list, after `sorting` it by finish: by radix, so the time unit hardly matters."""
    order, spare, counts, shift = draft.order[: draft.length[0]], draft.spare, draft.counts, 0
    if not sorting:
        copy_into(spare, order)
    while sorting:
        digits = min(DIGITS, (makespan >> shift) + 1)
        for digit in range(digits):
            counts[digit] = 0
        for node in order:
            counts[np.uint32((finish[node] >> shift) & (DIGITS - 1))] += 1
        earlier = 0
        for digit in range(digits):
            counts[digit], earlier = earlier, earlier + counts[digit]
        for node in order:
            bucket = np.uint32((finish[node] >> shift) & (DIGITS - 1))
            spare[counts[bucket]] = node
            counts[bucket] += 1
        shift += _DIGIT_BITS
        if makespan >> shift == 0:
            break
        copy_into(order, spare[: len(order)])
    for position in range(len(order)):
        order[position] = spare[np.uint64(len(order) - 1 - position)]
