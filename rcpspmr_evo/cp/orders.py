"""What materials cost beyond their price: deliveries and holding, and the time at which they are paid.

Some cheapest deliveries each arrive just as a use starts, and serve whole uses. So each use either has a delivery
of its own or joins that of an earlier one.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from ..scheduling.ledger import Ledger
from .links import pin_milestones
from .terms import Flow, Moment

if TYPE_CHECKING:
    from .model import NodeModel

MOST_PAIRS = 6000  # of uses of one material
_NEAREST = 3


class _Use(NamedTuple):
    moment: Moment
    present: Any
    amounts: list[tuple[Any, float]]  # each with the literal of the modes that use it
    expected: int


def add_materials(model: NodeModel, sequencing: bool) -> None:
    """Without `sequencing`, deliveries and holding are free."""
    project = model.project
    if not project.rules & {"orders", "discount"}:
        return
    orders, supplies, fixed = project.orders, project.cash.supplies, len(project.nodes.fixed)
    first, materials, amounts = orders.first.tolist(), orders.material.tolist(), orders.amount.tolist()
    uses: dict[int, list[_Use]] = defaultdict(list)
    pinning = False
    for node, modes in model.modes_of.items():
        by_material: dict[int, dict[float, list[int]]] = defaultdict(lambda: defaultdict(list))
        for mode in modes:
            for entry in range(first[mode], first[mode + 1]):
                by_material[materials[entry]][amounts[entry]].append(mode)
            if project.mode_release[mode] > model.scope.earliest[node]:
                model.cp.add(model.start[node] >= int(project.mode_release[mode])).only_enforce_if(model.mode[mode])
        discounted = "discount" in project.rules and supplies[modes].any()
        if not by_material and not discounted:
            continue
        moment = model.whole[node].start if node < fixed else _first_work(model, node)
        pinning |= node >= fixed and not _has_work(model, node)
        if discounted:
            model.objective.pay_by_mode(node, moment, supplies[modes].tolist())
        expected = _expected(model, node) if model.around else moment.low
        for material, by_amount in by_material.items():
            options = [(model.in_modes(node, alike), amount) for amount, alike in by_amount.items()]
            present = model.in_modes(node, [mode for alike in by_amount.values() for mode in alike])
            uses[material].append(_Use(moment, present, options, expected))
    if pinning:
        pin_milestones(model)
    known = Ledger(project, model.around).orders if model.around and uses else []
    names = [material.id for material in project.instance.materials if material.ordered]
    for material, listed in uses.items():
        arrivals = [round(order.time / project.tick) for order in known if order.material == names[material]]
        _deliver(model, material, sorted(listed, key=lambda use: use.expected), arrivals, sequencing)


def _deliver(model: NodeModel, material: int, uses: list[_Use], arrivals: list[int], sequencing: bool) -> None:
    """`arrivals` are those of the schedule that must stay in the model."""
    cp, objective, orders = model.cp, model.objective, model.project.orders
    fee, lead_time = float(orders.order_cost[material]), int(orders.lead_time[material])
    if not fee or not sequencing:
        for use in uses if objective.discounting else ():
            objective.pay(use.moment, [(literal, orders.price[material] * amount) for literal, amount in use.amounts])
        return
    opens = [cp.new_bool_var("") for _ in uses]
    # A delivery before the lead time serves only work that had begun by then.
    early = {n: _before(model, use.moment, lead_time) for n, use in enumerate(uses) if use.moment.low < lead_time}
    for number, (use, earlier) in enumerate(zip(uses, _candidates(model, material, uses, arrivals), strict=True)):
        soonest = min([use.moment.low, *(uses[other].moment.low for other in earlier)])
        arrival = model.new_moment(soonest, use.moment.high) if earlier else use.moment
        stored = cp.new_int_var(0, use.moment.high - soonest, "")
        joins = [cp.new_bool_var("") for _ in earlier]
        cp.add_exactly_one([opens[number], ~use.present, *joins])
        cp.add(arrival.at + stored == use.moment.at)
        cp.add(stored == 0).only_enforce_if(opens[number])
        cp.add(stored == 0).only_enforce_if(~use.present)
        for other, literal in zip(earlier, joins, strict=True):
            cp.add_implication(literal, opens[other])
            cp.add(arrival.at == uses[other].moment.at).only_enforce_if(literal)
            cp.add(use.moment.at >= uses[other].moment.at + (other > number)).only_enforce_if(literal)
            if other in early:
                cp.add_bool_or([~literal, ~early[other], *([early[number]] if number in early else [])])
        objective.pay(use.moment, [(opens[number], fee)])
        _supply(model, material, use, arrival, stored)


def _supply(model: NodeModel, material: int, use: _Use, arrival: Moment, stored: Any) -> None:
    """Holding and, with discounting, the price."""
    objective, orders = model.objective, model.project.orders
    holding, price = orders.holding[material], orders.price[material]
    if objective.discounting:
        objective.discount(arrival, [(each, Flow(price * n, -holding * n)) for each, n in use.amounts])
        objective.discount(use.moment, [(each, Flow(0, holding * n)) for each, n in use.amounts if holding])
    elif holding and len(use.amounts) == 1:
        objective.pay_each(stored, holding * use.amounts[0][1])
    elif holding:
        shares = model.shares(stored, use.moment.high - arrival.low, [literal for literal, _ in use.amounts])
        for share, (_, amount) in zip(shares, use.amounts, strict=True):
            objective.pay_each(share, holding * amount)


def _candidates(model: NodeModel, material: int, uses: list[_Use], arrivals: list[int]) -> Iterator[list[int]]:
    """For each use, those whose delivery it may join."""
    orders, cash = model.project.orders, model.project.cash
    limited = model.scope.held is not None or len(uses) ** 2 > MOST_PAIRS
    # Holding for longer costs more than a delivery of its own.
    rate = orders.holding[material] * (cash.decay / cash.interest if cash.decay else 1)
    for number, use in enumerate(uses):
        longest = orders.order_cost[material] / (rate * min(n for _, n in use.amounts)) + 1 if rate else math.inf
        others = [
            other
            for other, (moment, *_) in enumerate(uses)
            if other != number and use.moment.low - longest <= moment.high and moment.low <= use.moment.high
        ]
        if limited and len(others) > _NEAREST:
            model.complete_below = -math.inf
            # Ever sparser further back, and the same for neighbours, so that long runs can share a delivery.
            marks = {number >> bits << bits for bits in range(number.bit_length() + 1)}
            if arrivals:
                arrival = arrivals[max(bisect_right(arrivals, use.expected) - 1, 0)]
                marks = {other for other in others if uses[other].expected == arrival}
            near = _NEAREST * (use.moment.low < use.moment.high)
            others = [other for other in others if abs(other - number) <= near or other in marks]
        yield others


def _before(model: NodeModel, moment: Moment, time: int) -> Any:
    literal = model.cp.new_bool_var("")
    model.cp.add(moment.at < time).only_enforce_if(literal)
    model.cp.add(moment.at >= time).only_enforce_if(~literal)
    return literal


def _first_work(model: NodeModel, opens: int) -> Moment:
    """When a flexible activity uses its own materials: as the first activity on its route starts, if there is any."""
    cp = model.cp
    inner = [model.whole[node] for node in _inside(model, opens) if node in model.whole]
    starts = [each.start for each in (*inner, model.whole[opens])]
    moment = model.new_moment(min(start.low for start in starts), max(start.high for start in starts))
    first = model.one_of(range(len(starts)), model.takes_place(opens))
    for number, start in enumerate(starts):
        cp.add(moment.at == start.at).only_enforce_if(first[number])
    for number, work in enumerate(inner):
        cp.add(moment.at <= work.start.at).only_enforce_if(work.present)
        cp.add_implication(first[number], work.present)
        cp.add_implication(first[len(inner)], ~work.present)
    return moment


def _inside(model: NodeModel, opens: int) -> range:
    """The fixed activities on a flexible one's routes."""
    nodes = model.project.nodes
    span = nodes.spans[(opens - len(nodes.fixed)) // 2]
    return range(nodes.main_count + span[0], nodes.main_count + span[-1])


def _expected(model: NodeModel, node: int) -> int:
    """When the node uses its materials in the schedule that must stay in the model."""
    times, plan, nodes = model.around, model.scope.around, model.project.nodes
    assert times and plan
    if not plan.chosen[nodes.route_of[node]]:
        return int(model.scope.earliest[node])
    inner = _inside(model, node) if node >= len(nodes.fixed) else ()
    return min((times.start[each] for each in inner if plan.chosen[nodes.route_of[each]]), default=times.start[node])


def _has_work(model: NodeModel, opens: int) -> bool:
    return all(any(each.modes for each in route.activities) for route in model.project.nodes.activity(opens).routes)
