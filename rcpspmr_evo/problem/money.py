"""The costs that depend on when things happen, or on loads, in money units."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..jit import Array
from ..model.numbers import Exact, exact
from .arrays import firsts, indices
from .grid import LARGEST, common_unit

if TYPE_CHECKING:
    from .project import FlatProject


class Orders(NamedTuple):
    """The materials that are ordered, numbered in the instance's order, and what each mode uses of them."""

    first: Array  # by mode
    material: Array
    amount: Array  # in the user's units
    price: Array  # by material, like the rest
    order_cost: Array
    holding: Array  # of a unit for a tick
    lead_time: Array


class Cash(NamedTuple):
    """Floats. In a project with `exact_money`, every cost that can arise is a whole number before discounting."""

    work: Array  # by mode: rate and lump sum, paid at the finish
    supplies: Array  # by mode: the materials that are not ordered, paid at the start
    due: Array  # by node, in ticks, like the next three
    late: Array  # for each tick
    early: Array
    payment: Array
    investment: Array  # by resource
    decay: float  # money at tick t is worth exp(-decay x t)
    interest: float  # the discount times the tick: a cost of 1 for each tick until t is worth (1 - that) / interest


def money_unit(costs: Iterable[Exact], per_tick: Exact, largest: Exact) -> tuple[Fraction, bool]:
    """The unit, and whether every cost is a whole multiple of it. The overhead of a tick is, wherever it can be."""
    unit = common_unit([*costs, per_tick])
    if largest / unit <= LARGEST:
        return unit, True
    unit = Fraction(largest) / LARGEST
    if per_tick * 64 >= unit:  # beyond the floats' whole numbers, but well within 64 bits
        unit = Fraction(per_tick) / max(1, per_tick // unit)
    return unit, False


def further_costs(project: FlatProject) -> Iterator[tuple[Exact, int]]:
    """Each amount of the wider rules that a total is made of, and how often it can occur at most."""
    instance, tick, fixed = project.instance, project.tick, project.nodes.fixed
    for activity in fixed if project.rules & {"due_dates", "payments"} else ():
        yield exact(activity.payment), 1
        if activity.due is not None:
            reach = project.reach + abs(project.grid.ticks(instance.evening(activity.due)))
            yield from ((exact(rate) * tick, reach) for rate in (activity.late, activity.early))
    holdings = int(project.most_parts.sum()) if project.setups else 0
    for resource, capacity, peak in zip(instance.resources, project.demands.capacity, project.least_peak, strict=True):
        yield exact(resource.investment), int(max(capacity, peak))
        costs = sorted({exact(setup.cost) for setup in resource.setups})
        yield from ((cost, holdings * (cost == costs[-1])) for cost in costs)
    for material in instance.materials:
        uses = Counter(used[material.id] for used in project.amounts if material.id in used) if material.ordered else {}
        for amount, count in uses.items():
            yield exact(material.order_cost), count
            yield exact(material.price) * amount, 0
            yield exact(material.holding) * amount * tick, count * project.reach
    if project.rules & {"orders", "discount"}:
        yield from ((cost, 0) for cost in set(project.work_cost))


def flat_cash(project: FlatProject) -> Cash:
    instance, nodes, unit, tick = project.instance, project.nodes, project.money, project.tick
    price = {material.id: exact(material.price) for material in instance.materials if not material.ordered}
    due, rates = np.zeros(nodes.count, np.int64), np.zeros((3, nodes.count))
    for node, activity in enumerate(nodes.fixed):
        if activity.late or activity.early or activity.payment:
            due[node] = project.grid.ticks(instance.evening(activity.due or 0))
            amounts = exact(activity.late) * tick, exact(activity.early) * tick, exact(activity.payment)
            rates[:, node] = _floats(amounts, unit)
    return Cash(
        _floats(project.work_cost, unit),
        _floats((sum(price.get(name, 0) * n for name, n in used.items()) for used in project.amounts), unit),
        due,
        rates[0].copy(),
        rates[1].copy(),
        rates[2].copy(),
        _floats((exact(resource.investment) for resource in instance.resources), unit),
        math.log1p(instance.discount) * float(tick),
        instance.discount * float(tick),
    )


def flat_orders(project: FlatProject) -> Orders:
    ordered = [material for material in project.instance.materials if material.ordered]
    number = {material.id: index for index, material in enumerate(ordered)}
    uses = [[(number[name], n) for name, n in used.items() if n and name in number] for used in project.amounts]
    return Orders(
        firsts(map(len, uses)),
        indices([material for used in uses for material, _ in used]),
        np.array([float(amount) for used in uses for _, amount in used]),
        _floats((exact(material.price) for material in ordered), project.money),
        _floats((exact(material.order_cost) for material in ordered), project.money),
        _floats((exact(material.holding) * project.tick for material in ordered), project.money),
        np.array([project.grid.ticks(material.lead_time) for material in ordered], np.int64),
    )


def _floats(amounts: Iterable[Exact], unit: Fraction) -> Array:
    up, down = unit.denominator, unit.numerator
    return np.array([amount.numerator * up / (amount.denominator * down) for amount in amounts], float)
