"""The plan that is being worked on, and its choices of routes and modes."""

from typing import Any, NamedTuple

import numpy as np

from ....jit import Array, below, either, few_rounds, fill, inline, subroutine
from ....problem.arrays import UNPLACED, Arcs
from ....scheduling.violation import draw_stocks, stock_excess
from .network import Choices, Network

_REPAIRS = 20


class Draft(NamedTuple):
    order: Array  # the activity list
    length: Array  # of one element: how many nodes take place, and so stand in the list
    mode: Array
    pick: Array  # by flexible activity: its route
    chosen: Array  # by route
    used: Array  # by stock
    finish: Array  # in the last forward pass, and in the last backward one
    spare: Array
    marks: Array
    stack: Array
    counts: Array
    stream: Array


@inline
def random_route(network: Network, draft: Draft, flexible: int) -> int:
    first = network.routes.first
    return first[flexible] + below(draft.stream, first[flexible + 1] - first[flexible])


@subroutine
def settle_routes(network: Network, draft: Draft, mutated: int) -> int:
    """Work out `chosen`, changing picks that break a requirement. Returns how many stay broken.

    The pick of the flexible activity that has just `mutated` is spared at first, so that the others follow it.
    """
    routes, needs, broken = network.routes, network.requirements, 0
    for attempt in range(_REPAIRS + 1):
        fill(draft.chosen, 0)
        draft.chosen[0], broken = 1, 0
        for flexible in range(len(draft.pick)):
            draft.chosen[draft.pick[flexible]] = draft.chosen[routes.of_node[routes.fixed_count + 2 * flexible]]
        for entry in range(len(needs.route)):
            unmet = (draft.chosen[needs.route[entry]] & draft.chosen[draft.pick[needs.flexible[entry]]]) > 0
            allowed = needs.allowed[needs.first[entry] : needs.first[entry + 1]]
            for route in allowed:
                few_rounds()
                unmet &= draft.chosen[route] == 0
            broken += unmet
            if not unmet or attempt == _REPAIRS:
                continue
            obeys = needs.route[entry] == 0 or below(draft.stream, 2) == 0
            if mutated >= 0 and 2 * attempt < _REPAIRS and needs.route[entry]:
                obeys = draft.pick[mutated] == needs.route[entry] or (obeys and needs.flexible[entry] != mutated)
            if obeys and len(allowed):
                draft.pick[needs.flexible[entry]] = allowed[below(draft.stream, len(allowed))]
            else:
                for flexible in range(len(draft.pick)):
                    if draft.pick[flexible] == needs.route[entry]:
                        draft.pick[flexible] = random_route(network, draft, flexible)
        if broken == 0:
            break
    return broken


@subroutine
def complete_list(network: Network, arcs: Arcs, draft: Draft) -> None:
    """List just the nodes of the chosen routes, each after those that `arcs` lead from: they move up where needed."""
    order, listed, stack = draft.order, draft.marks, draft.stack
    for node in range(len(draft.mode)):
        listed[node] = 1 - draft.chosen[network.routes.of_node[node]]
        draft.finish[0, node] = draft.finish[1, node] = UNPLACED
    length = 0
    for position in range(draft.length[0] + len(draft.mode)):
        stack[0] = order[position] if position < draft.length[0] else position - draft.length[0]
        depth = 1 - np.int64(listed[stack[0]])
        while depth:
            node, waiting = stack[depth - 1], 0
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                few_rounds()
                if not listed[arcs.node[arc]]:
                    waiting += 1
                    if waiting == 1 or below(draft.stream, waiting) == 0:
                        stack[depth] = arcs.node[arc]
            if waiting:
                depth += 1
            else:
                draft.spare[length], listed[node] = node, 1
                length, depth = length + 1, depth - 1
    draft.length[0] = length
    for position in range(length):
        order[position] = draft.spare[position]


@inline
def count_stocks(network: Network, draft: Draft) -> None:
    fill(draft.used, 0)
    for node in draft.order[: draft.length[0] if len(draft.used) else 0]:
        draw_stocks(network.stocks, draft.used, draft.mode[node], 1)


@inline
def switch_mode(network: Network, draft: Draft, node: int, mode: int) -> None:
    takes_place = np.int64(draft.chosen[network.routes.of_node[node]])
    draw_stocks(network.stocks, draft.used, draft.mode[node], -takes_place)
    draw_stocks(network.stocks, draft.used, mode, takes_place)
    draft.mode[node] = mode


@inline
def other_mode(choices: Choices, draft: Draft, node: int) -> Any:
    first, last = np.int64(choices.first[node]), choices.first[node + 1] - 1
    mode = choices.mode[np.uint32(first + below(draft.stream, last - first))]
    return np.uint32(either(mode == draft.mode[node], choices.mode[np.uint32(last)], mode))


@subroutine
def repair_stocks(network: Network, draft: Draft) -> None:
    """Try random changes of mode, and keep those that do not add to the excess."""
    choices, excess = network.choices, stock_excess(network.stocks, draft.used)
    for _ in range(4 * len(choices.nodes)):
        if excess == 0:
            break
        node = choices.nodes[below(draft.stream, len(choices.nodes))]
        old = draft.mode[node]
        switch_mode(network, draft, node, other_mode(choices, draft, node))
        changed = stock_excess(network.stocks, draft.used)
        if changed < excess or (changed == excess and network.duration[draft.mode[node]] <= network.duration[old]):
            excess = changed
        else:
            switch_mode(network, draft, node, old)
