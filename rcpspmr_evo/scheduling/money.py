"""The cost of a schedule whose money depends on time: due dates, payments, investment, orders and discounting."""

import math
from typing import NamedTuple

import numpy as np

from ..jit import Array, few_rounds, fill, inline, subroutine
from ..problem.arrays import Problem
from ..problem.money import Cash, Orders
from ..problem.project import FlatProject
from .loads import peak_load
from .orders import Lots, cheapest_lots, make_lots
from .placing import Schedule

RULES = frozenset({"due_dates", "payments", "investment", "orders", "discount"})
_TABLED_TICKS = 1 << 15


class Accounts(NamedTuple):
    cash: Cash
    orders: Orders
    least_peak: Array
    worth: Array  # of the first ticks, since looking it up is quicker than exp
    opener: Array  # by route: its start milestone
    whole: bool  # whether every total is a whole number
    lot_first: Array  # by material
    # For the schedule at hand:
    by_start: Array  # the nodes that take place
    spare: Array
    counts: Array
    user: Array  # by node: the one at whose start its materials are used
    lot_end: Array
    lot_user: Array
    lots: Lots


def make_accounts(project: FlatProject) -> Accounts:
    nodes, orders = project.nodes, project.orders
    users = np.repeat(project.node_of_mode, np.diff(orders.first))
    pairs = np.unique(orders.material.astype(np.int64) * nodes.count + users)
    lot_first = np.searchsorted(pairs // nodes.count, np.arange(len(orders.price) + 1))
    return Accounts(
        project.cash,
        orders,
        np.array(project.least_peak, np.int64),
        np.exp(-project.cash.decay * np.arange(min(project.reach + 1, _TABLED_TICKS))),
        np.array([0, *nodes.openers], np.uint32),
        project.exact_money and "discount" not in project.rules,
        lot_first,
        by_start=np.zeros(nodes.count, np.uint32),
        spare=np.zeros(nodes.count, np.uint32),
        counts=np.zeros(256, np.uint32),
        user=np.zeros(nodes.count, np.uint32),
        lot_end=lot_first[:-1].copy(),
        lot_user=np.zeros(len(pairs), np.uint32),
        lots=make_lots(len(pairs)),
    )


@inline
def worth(accounts: Accounts, time: int) -> float:
    if time < len(accounts.worth):
        return accounts.worth[np.uint32(time)]
    return math.exp(-accounts.cash.decay * time) if accounts.cash.decay else 1.0


@inline
def annuity(accounts: Accounts, time: int) -> float:
    """The worth of 1 for each tick until then."""
    cash = accounts.cash
    if not cash.decay:
        return float(time)
    return (1 - worth(accounts, time) if cash.decay > 1e-5 else -math.expm1(-cash.decay * time)) / cash.interest


@inline
def paid_at_finish(accounts: Accounts, schedule: Schedule, node: int, finish: int) -> float:
    """Before discounting."""
    cash, overdue = accounts.cash, finish - accounts.cash.due[node]
    penalty = max(overdue * cash.late[node], -overdue * cash.early[node])
    return cash.work[schedule.nodes[node].mode] + schedule.charge[node] + penalty - cash.payment[node]


@subroutine
def sort_by_start(problem: Problem, schedule: Schedule, accounts: Accounts, order: Array, makespan: int) -> None:
    """A stable radix sort. It also finds each flexible activity's first work, which uses its materials."""
    counts, moments, routes = accounts.counts, schedule.moments, problem.routes
    passes = 1
    while makespan >> (8 * passes):
        passes += 1
    source = order
    for done in range(passes):
        target, shift = accounts.by_start if (passes - done) % 2 else accounts.spare, 8 * done
        fill(counts, 0)
        for position in range(len(order)):
            counts[(moments[2 * source[position]] >> shift) & 255] += 1
        earlier = 0
        for digit in range(min(256, (makespan >> shift) + 1)):
            counts[digit], earlier = earlier, earlier + counts[digit]
        for position in range(len(order)):
            digit = (moments[2 * source[position]] >> shift) & 255
            target[counts[digit]] = source[position]
            counts[digit] += 1
        source = target
    for node in range(len(accounts.user)):
        accounts.user[node] = node
    for position in range(len(order)):
        node = accounts.by_start[position]
        route = routes.of_node[node] if node < routes.fixed_count else np.uint32(0)
        while route and accounts.user[accounts.opener[route]] >= routes.fixed_count:
            accounts.user[accounts.opener[route]] = node
            route = routes.of_node[accounts.opener[route]]


@subroutine
def order_materials(problem: Problem, schedule: Schedule, accounts: Accounts, count: int, batching: float) -> float:
    """Choose the deliveries, as if ordering cost `batching` times as much. Returns all that ordered materials cost."""
    orders, lots, routes, total = accounts.orders, accounts.lots, problem.routes, 0.0
    for material in range(len(orders.price)):
        accounts.lot_end[material] = accounts.lot_first[material]
    for position in range(count):
        user = node = accounts.by_start[position]
        now, until_now = worth(accounts, schedule.moments[2 * user]), annuity(accounts, schedule.moments[2 * user])
        while accounts.user[node] == user:  # the node itself, and then the flexible activities that it opens
            mode = schedule.nodes[node].mode
            for entry in range(orders.first[mode], orders.first[mode + 1]):
                few_rounds()
                material = orders.material[entry]
                lot, held = np.uint32(accounts.lot_end[material]), orders.holding[material] * until_now
                lots.fixed[lot] = batching * orders.order_cost[material] * now
                lots.each[lot] = orders.price[material] * now - held
                lots.amount[lot], accounts.lot_user[lot] = orders.amount[entry], user
                accounts.lot_end[material] += 1
                total += held * orders.amount[entry]
            if not routes.of_node[node]:
                break
            node = accounts.opener[routes.of_node[node]]
    for material in range(len(orders.price)):
        first = early = accounts.lot_first[material]
        end = accounts.lot_end[material]
        # Only work that has begun comes before the lead time, and its deliveries hold nothing for later.
        while early < end and schedule.moments[2 * accounts.lot_user[early]] < orders.lead_time[material]:
            early += 1
        for low, high in ((first, early), (early, end)):
            total += cheapest_lots(lots, np.uint32(low), np.uint32(high))
    return total


@subroutine
def total_cost(problem: Problem, schedule: Schedule, accounts: Accounts, order: Array, makespan: int) -> float:
    cash, moments = accounts.cash, schedule.moments
    total = problem.overhead * annuity(accounts, makespan)
    if len(accounts.lot_end) or (cash.decay and len(accounts.opener) > 1):
        sort_by_start(problem, schedule, accounts, order, makespan)
        total += order_materials(problem, schedule, accounts, len(order), 1.0) if len(accounts.lot_end) else 0.0
    for node in order:
        finish = moments[2 * node + 1]
        total += paid_at_finish(accounts, schedule, node, finish) * worth(accounts, finish)
        start = moments[2 * (accounts.user[node] if node >= problem.routes.fixed_count else node)]
        total += cash.supplies[schedule.nodes[node].mode] * (worth(accounts, start) if cash.decay else 1.0)
    for resource in schedule.decisions.limited:
        total += cash.investment[resource] * max(peak_load(schedule.loads, resource), accounts.least_peak[resource])
    return np.rint(total) if accounts.whole else total
