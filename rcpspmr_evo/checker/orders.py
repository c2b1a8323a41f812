"""Materials: their stock, and the deliveries that cover their uses."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import quoted
from ..model.instance import Activity, Material
from ..model.result import Order
from .discount import Discount
from .schedule import Schedule, called
from .tolerance import agrees, exceeds, is_finite

Uses = dict[str, list["Use"]]


class Use(NamedTuple):
    time: float
    amount: float
    activity: Activity


def malformed(schedule: Schedule) -> Iterator[str]:
    ordered = {material.id for material in schedule.instance.materials if material.ordered}
    for order in schedule.solution.orders:
        if order.material not in ordered:
            yield f"orders: {quoted(order.material)} is not a material that is ordered"
        elif not (is_finite(order.time) and is_finite(order.amount)) or order.amount < 0 or exceeds(0, order.time):
            yield f"orders: {quoted(order.material)} cannot arrive at {order.time} in the amount {order.amount}"


def uses(schedule: Schedule) -> Uses:
    """By material. A flexible activity uses its own when the first work on its route starts."""
    found: Uses = {material.id: [] for material in schedule.instance.materials}
    first_work: dict[str, float] = {}
    if any(activity.materials for activity in schedule.flexible):
        for work in schedule.work.values():
            for outer in schedule.around(work.activity):
                first_work[outer.id] = min(work.row.start, first_work.get(outer.id, math.inf))
    for name, activity in schedule.activities.items() if found else ():
        time = first_work.get(name, schedule.start[name])
        for amounts in (activity.materials, schedule.work[name].mode.materials if activity.modes else {}):
            for material, amount in amounts.items():
                if amount:
                    found[material].append(Use(time, amount, activity))
    return found


def faults(schedule: Schedule, used: Uses) -> Iterator[str]:
    arrivals = _arrivals(schedule)
    for material in schedule.instance.materials:
        total = math.fsum(use.amount for use in used[material.id])
        found = []
        if material.stock is not None and exceeds(total, material.stock):
            found.append(f"{total:.12g} is used, but the stock is {material.stock}")
        if material.ordered:
            found += _lead_time_faults(material, used[material.id], arrivals[material.id])
            found += _cover_faults(used[material.id], arrivals[material.id], total)
        yield from (f"material {quoted(material.id)}: {fault}" for fault in found)


def costs(schedule: Schedule, used: Uses, discount: Discount) -> dict[str, float]:
    arrivals = _arrivals(schedule)
    prices: list[float] = []
    ordering: list[float] = []
    holding: list[float] = []
    for material in schedule.instance.materials:
        taken, delivered = used[material.id], arrivals[material.id]
        bought: list[Use] | list[Order] = delivered if material.ordered else taken
        prices.append(material.price * math.fsum(discount.value(lot.time) * lot.amount for lot in bought))
        ordering += (material.order_cost * discount.value(order.time) for order in delivered)
        if material.holding:
            holding += (material.holding * use.amount * discount.annuity(use.time) for use in taken)
            holding += (-material.holding * order.amount * discount.annuity(order.time) for order in delivered)
    return {"materials": math.fsum(prices), "ordering": math.fsum(ordering), "holding": math.fsum(holding)}


def _arrivals(schedule: Schedule) -> dict[str, list[Order]]:
    found: dict[str, list[Order]] = {material.id: [] for material in schedule.instance.materials}
    for order in sorted(schedule.solution.orders, key=lambda order: order.time):
        found[order.material].append(order)
    return found


def _lead_time_faults(material: Material, used: list[Use], delivered: list[Order]) -> Iterator[str]:
    """What begun work used before the lead time was evidently there."""
    too_soon = [use for use in used if exceeds(material.lead_time, use.time)]
    planned = [use for use in too_soon if use.activity.modes and not use.activity.actual]
    for use in planned:
        yield f"{called(use.activity)} uses it at {use.time}, but its lead time is {material.lead_time}"
    early = [order for order in delivered if exceeds(material.lead_time, order.time)]
    arrived, allowed = math.fsum(order.amount for order in early), math.fsum(use.amount for use in too_soon)
    if arrived > allowed and not agrees(arrived, allowed):
        yield f"an order arrives at {early[-1].time}, but its lead time is {material.lead_time}"


def _cover_faults(used: list[Use], delivered: list[Order], total: float) -> Iterator[str]:
    needed = arrived = 0.0
    waiting = delivered[::-1]
    for use in sorted(used, key=lambda use: use.time):
        while waiting and not exceeds(waiting[-1].time, use.time):
            arrived += waiting.pop().amount
        needed += use.amount
        if needed > arrived and not agrees(arrived, needed):
            yield (
                f"when {called(use.activity)} starts at {use.time}, {needed:.12g} has been needed, "
                f"but the orders have brought {arrived:.12g}"
            )
            return
    if not agrees(bought := math.fsum(order.amount for order in delivered), total):
        yield f"{bought:.12g} is ordered, but only {total:.12g} is used"
