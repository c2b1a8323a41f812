"""Moving a legal schedule later where that is cheaper, with the order on each resource kept.

The events are the nodes, the project's end and the deliveries. Nothing moves across a break or a change of
capacity; a plan's timing decisions do that.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Array, few_rounds, inline, subroutine
from ..problem.arrays import UNPLACED, Problem
from ..problem.decisions import BATCHING
from ..problem.project import FlatProject
from .calendars import slack_before_a_break
from .loads import add_load, bookings, clear_loads, peak_load, step_at
from .money import Accounts, order_materials, paid_at_finish, sort_by_start, worth
from .placing import Schedule, holding
from .setups import time_between
from .shifts import NONE, Graph, add_arc, add_event, make_graph, settle

_SMALL_PROJECT_EFFORT = 3000  # over the number of nodes; beyond it, more search gains under 0.5%

_CHAIN = np.dtype([("free_from", np.int64), ("units", np.int64), ("node", np.int64)], align=True)


class Retiming(NamedTuple):
    graph: Graph
    chain_first: Array  # by resource
    chain_end: Array
    chains: Array  # a resource's units in groups, each with its last holder, in the order in which they come free
    effort: int


def make_retiming(project: FlatProject, schedule: Schedule, accounts: Accounts) -> Retiming:
    room = bookings(project, schedule.nodes["part_room"].astype(np.int64)) + 2
    nodes, lots = project.nodes.count, len(accounts.lot_user)
    arcs = len(schedule.links.out) + nodes + lots + 2 * int(room.sum()) + len(schedule.setups.turns)
    first = np.cumsum(room) - room
    return Retiming(
        make_graph(nodes + 1 + lots, arcs),
        first,
        first.copy(),
        np.zeros(room.sum(), _CHAIN),
        _SMALL_PROJECT_EFFORT // nodes + nodes // 4,
    )


@subroutine
def retime(
    problem: Problem, schedule: Schedule, accounts: Accounts, retiming: Retiming, order: Array, makespan: int
) -> None:
    graph, moments, cash = retiming.graph, schedule.moments, accounts.cash
    end, graph.arc_count[0] = len(schedule.nodes), 0
    sort_by_start(problem, schedule, accounts, order, makespan)
    by_start = accounts.by_start[: len(order)]
    add_event(graph, end, schedule.reach - makespan, problem.overhead * _annuity_slope(accounts, makespan))
    for node in by_start:
        _add_node(problem, schedule, accounts, retiming, node)
    count = _add_deliveries(problem, schedule, accounts, graph, len(order)) if len(accounts.lot_end) else 0
    for node in by_start:
        user = accounts.user[node]
        at_start = -cash.decay * cash.supplies[schedule.nodes[node].mode] * worth(accounts, moments[2 * user])
        _add_slope(graph, user, at_start)
        _add_links(problem, schedule, graph, node, makespan)
        graph.sweep[count] = node
        count += 1
    graph.sweep[count] = end
    _add_resource_orders(schedule, accounts, retiming, by_start)
    settle(graph, count + 1, cash.decay, retiming.effort)
    for node in by_start:
        moments[2 * node] += graph.events[node].shift
        moments[2 * node + 1] += graph.events[node].shift
    if len(schedule.decisions.limited):
        _book_investments(schedule, accounts, by_start)


@inline
def _book_investments(schedule: Schedule, accounts: Accounts, by_start: Array) -> None:
    """A peak cannot have risen, but may have fallen. The other resources' loads no longer matter."""
    demands = schedule.loads.demands
    clear_loads(schedule.loads)
    for node in by_start:
        mode, is_invested = schedule.nodes[node].mode, False
        for entry in range(demands.first[mode], demands.first[mode + 1]):
            few_rounds()
            is_invested |= accounts.cash.investment[demands.resource[entry]] != 0
        for part in range(max(schedule.nodes[node].part_count, 1) if is_invested else 0):
            start, finish = holding(schedule, node, part)
            add_load(schedule.loads, mode, start, finish, 1)


@inline
def _annuity_slope(accounts: Accounts, time: int) -> float:
    cash = accounts.cash
    return worth(accounts, time) * cash.decay / cash.interest if cash.decay else 1.0


@inline
def _add_slope(graph: Graph, node: int, slope: float) -> None:
    graph.events[node].slope += slope
    graph.events[node].bent_slope += slope


@inline
def _add_node(problem: Problem, schedule: Schedule, accounts: Accounts, retiming: Retiming, node: int) -> None:
    own, cash, loads = schedule.nodes[node], accounts.cash, schedule.loads
    start, finish = schedule.moments[2 * node], schedule.moments[2 * node + 1]
    room = min(problem.dates.deadline[node], schedule.reach) - finish
    uses_materials = (
        cash.supplies[own.mode] > 0 or accounts.orders.first[own.mode] < accounts.orders.first[own.mode + 1]
    )
    is_milestone = node >= problem.routes.fixed_count
    if own.begun or own.part_count > 1 or (is_milestone and uses_materials and accounts.user[node] == node):
        room = 0
    elif finish > start:
        own.part_count = 0
        room = min(room, slack_before_a_break(schedule.calendars, own.mode, start, finish))
        for entry in range(loads.demands.first[own.mode], loads.demands.first[own.mode + 1]):
            steps = loads.ranges[loads.demands.resource[entry]]
            change = loads.given[step_at(loads.given, steps.given_first, steps.given_end - 1, start) + 1].time
            room = max(min(room, change - finish), 0)
    early = finish < cash.due[node]
    discounting = -cash.decay * paid_at_finish(accounts, schedule, node, finish)
    add_event(
        retiming.graph,
        node,
        room,
        worth(accounts, finish) * (discounting + (-cash.early[node] if early else cash.late[node])),
    )
    event = retiming.graph.events[node]
    if is_milestone:
        event.slope = -1e-13  # a milestone makes way, and is put back afterwards
    if early:
        at_due = cash.late[node] - cash.decay * paid_at_finish(accounts, schedule, node, cash.due[node])
        event.bend, event.bent_slope = cash.due[node] - finish, worth(accounts, finish) * at_due


@inline
def _add_links(problem: Problem, schedule: Schedule, graph: Graph, node: int, makespan: int) -> None:
    links, moments = schedule.links, schedule.moments
    for index in range(links.out_first[2 * node], links.out_first[2 * node + 2]):
        few_rounds()
        link = links.out[index]
        if moments[link.target] != UNPLACED and link.target >> 1 != node:
            add_arc(graph, node, link.target >> 1, moments[link.target] - moments[link.source] - link.lag)
    if problem.successors.first[node] == problem.successors.first[node + 1]:
        add_arc(graph, node, len(schedule.nodes), makespan - moments[2 * node + 1])


@subroutine
def _add_deliveries(problem: Problem, schedule: Schedule, accounts: Accounts, graph: Graph, count: int) -> int:
    """Each comes before the uses that it covers. They open the sweep, and their number is returned."""
    orders, lots, deliveries = accounts.orders, accounts.lots, 0
    order_materials(problem, schedule, accounts, count, BATCHING[schedule.decided[0, -1]])
    for material in range(len(orders.price)):
        for lot in range(accounts.lot_first[material], accounts.lot_end[material]):
            user, opener = accounts.lot_user[lot], lots.opener[lot]
            time, arrival = schedule.moments[2 * user], schedule.moments[2 * accounts.lot_user[opener]]
            delivery, discounting = len(schedule.nodes) + 1 + opener, -accounts.cash.decay * worth(accounts, arrival)
            if opener == lot:
                add_event(graph, delivery, schedule.reach - arrival, discounting * orders.order_cost[material])
                graph.sweep[deliveries] = delivery
                deliveries += 1
            held = orders.holding[material] * lots.amount[lot]
            paid = orders.price[material] * lots.amount[lot]
            _add_slope(graph, delivery, discounting * paid - held * _annuity_slope(accounts, arrival))
            _add_slope(graph, user, held * _annuity_slope(accounts, time))
            add_arc(graph, delivery, user, time - arrival)
    return deliveries


@subroutine
def _add_resource_orders(schedule: Schedule, accounts: Accounts, retiming: Retiming, by_start: Array) -> None:
    """Hand each unit on from holder to holder (Policella's chaining)."""
    loads, setups = schedule.loads, schedule.setups
    for resource in range(len(loads.ranges)):
        chain = retiming.chains[retiming.chain_first[resource]]
        chain.free_from, chain.node, chain.units = 0, NONE, loads.demands.capacity[resource]
        if accounts.cash.investment[resource]:
            chain.units = max(peak_load(loads, resource), accounts.least_peak[resource])
        retiming.chain_end[resource] = retiming.chain_first[resource] + 1
    for node in by_start:
        mode = schedule.nodes[node].mode
        for entry in range(loads.demands.first[mode], loads.demands.first[mode + 1]):
            few_rounds()
            resource = loads.demands.resource[entry]
            last = retiming.chains[np.uint32(retiming.chain_first[resource])]
            if loads.demands.capacity[resource] == 1 and last.free_from <= schedule.moments[2 * node]:
                if last.node != NONE:
                    add_arc(retiming.graph, last.node, node, schedule.moments[2 * node] - last.free_from)
                last.node, last.free_from = node, schedule.moments[2 * node + 1]
            else:
                _hand_on(schedule, retiming, node, resource, loads.demands.units[entry])
    for resource in range(len(setups.sequences)):
        own = setups.sequences[resource]
        for turn in range(own.first + 2, own.end):
            before, after = setups.turns[turn - 1], setups.turns[turn]
            if before.node != after.node:
                needed = 0 if after.begun else time_between(setups, own, before, after.node, after.family)
                add_arc(retiming.graph, before.node, after.node, max(after.start - before.finish - needed, 0))


@inline
def _hand_on(schedule: Schedule, retiming: Retiming, node: int, resource: int, units: int) -> None:
    chains, events, first, end = (
        retiming.chains,
        retiming.graph.events,
        retiming.chain_first[resource],
        retiming.chain_end[resource],
    )
    start, finish = schedule.moments[2 * node], schedule.moments[2 * node + 1]
    # Where the capacity varies, taking the units that came free last keeps each stretch within its present peak.
    varies = schedule.loads.ranges[resource].given_end - schedule.loads.ranges[resource].given_first > 2
    # Work in parts stays where it is, and so does everything that shares the resource with it meanwhile.
    wanted, units = 2**62 if schedule.nodes[node].part_count > 1 else units, 0
    while wanted and end > first:
        taken = first
        while varies and taken + 1 < end and chains[taken + 1].free_from <= start:
            taken += 1
        chain = chains[taken]
        if chain.node != NONE:
            add_arc(retiming.graph, chain.node, node, max(start - chain.free_from, 0))
        if chain.free_from > start:
            events[node].room, finish = 0, max(finish, chain.free_from)
        used = min(wanted, chain.units)
        wanted, units, chain.units = wanted - used, units + used, chain.units - used
        if not chain.units:
            end -= 1
            for moved in range(taken, end):
                chains[moved] = chains[moved + 1]
    place = end
    while place > first and chains[place - 1].free_from > finish:
        chains[place] = chains[place - 1]
        place -= 1
    chains[place].free_from, chains[place].units, chains[place].node = finish, units, node
    retiming.chain_end[resource] = end + 1
