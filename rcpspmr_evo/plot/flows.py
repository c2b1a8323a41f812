"""Money and materials over time."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .view import PlanView

_MOST_PERIODS = 60


class CashFlow(NamedTuple):
    """Income is positive."""

    edges: NDArray[np.float64]  # of the periods
    by_kind: dict[str, NDArray[np.float64]]  # in each period, before discounting
    balance: NDArray[np.float64]  # at each edge
    present_value: NDArray[np.float64]  # likewise; the last is minus the total cost


def material_uses(view: PlanView) -> dict[str, list[tuple[float, float]]]:
    """By material: times and amounts. A flexible activity uses its own when its route's first work starts."""
    uses = defaultdict(list)
    start = {task.activity.id: task.row.start for task in view.tasks}
    finish = {task.activity.id: task.row.finish for task in view.tasks}
    for activity in reversed(view.activities.values()):
        chosen = (route for route in activity.routes if route.id == view.result.routes[activity.id])
        if members := [each.id for route in chosen for each in route.activities if each.id in start]:
            start[activity.id], finish[activity.id] = min(map(start.get, members)), max(map(finish.get, members))  # type: ignore[type-var,assignment]
    for activity in view.activities.values():
        ready = max([0, *(finish.get(link.id, 0) + link.lag for link in activity.after)])
        for name, amount in activity.materials.items():
            uses[name].append((start.get(activity.id, ready), amount))
    for task in view.tasks:
        for name, amount in task.mode.materials.items():
            uses[name].append((task.row.start, amount))
    return uses


def stock_levels(view: PlanView) -> dict[str, tuple[list[float], list[float]]]:
    """By ordered material: the corners of its stock's curve. A delivery shows even if it is used at once."""
    uses, levels = material_uses(view), {}
    for material in view.instance.materials:
        if material.ordered:
            events = [(o.time, False, o.amount) for o in view.result.orders if o.material == material.id]
            times, stocks = [0.0], [0.0]
            for time, _, amount in sorted([*events, *((time, True, -amount) for time, amount in uses[material.id])]):
                times += time, time
                stocks += stocks[-1], max(stocks[-1] + amount, 0)
            levels[material.id] = [*times, view.end], [*stocks, stocks[-1]]
    return levels


def cash_flow(view: PlanView) -> CashFlow:
    instance, width = view.instance, _period(view)
    edges = np.minimum(width * np.arange(math.ceil(view.end / width - 1e-9) + 1.0), view.end)
    by_kind: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(len(edges) - 1))
    present = np.zeros(len(edges) - 1)
    running = [("overhead", 0.0, view.result.makespan or 0.0, -instance.overhead)]
    stocks = stock_levels(view)
    for material in instance.materials:
        times, levels = stocks.get(material.id, ([], []))
        running += (
            ("orders and holding", a, b, -material.holding * n)
            for a, b, n in zip(times, times[1:], levels, strict=False)
        )
    for kind, start, finish, rate in running:
        if rate and finish > start:
            inside = np.clip(edges, start, finish)
            by_kind[kind] += rate * np.diff(inside)
            present += rate * np.diff(
                -((1 + instance.discount) ** -inside) / instance.discount if instance.discount else inside
            )
    for (kind, time), amount in _payments(view).items():
        if amount:
            period = min(max(math.ceil(time / width - 1e-9) - 1, 0), len(present) - 1)
            by_kind[kind][period] += amount
            present[period] += amount * (1 + instance.discount) ** -time
    net = sum(by_kind.values(), 0 * present)
    return CashFlow(edges, dict(by_kind), np.append(0, np.cumsum(net)), np.append(0, np.cumsum(present)))


def _period(view: PlanView) -> float:
    """Days, working weeks, or a round number."""
    calendar = view.instance.calendar
    if calendar:
        weeks = math.ceil(view.end / _MOST_PERIODS / len(calendar.days))
        return 1 if view.end <= _MOST_PERIODS / 2 else weeks * len(calendar.days)
    scale = 10.0 ** math.floor(math.log10(view.end / _MOST_PERIODS))
    width = next(step * scale for step in (1, 2, 5, 10) if view.end / (step * scale) <= _MOST_PERIODS)
    return max(width, 1) if view.end >= 4 else width


def _payments(view: PlanView) -> "Counter[tuple[str, float]]":
    """By kind and time."""
    instance, paid = view.instance, Counter[tuple[str, float]]()
    for task in view.tasks:
        activity, finish = task.activity, task.row.finish
        overdue = 0 if activity.due is None else finish - instance.evening(activity.due)
        penalty = max(overdue * activity.late, -overdue * activity.early)
        paid.update({("work", finish): -task.work_cost, ("late or early", finish): -penalty})
        paid.update({("payments", finish): activity.payment})
    for setup in view.changeovers:
        paid.update({("set-ups", setup.task.row.finish): -setup.cost})
    uses = material_uses(view)
    for material in instance.materials:
        orders = [(order.time, order.amount) for order in view.result.orders if order.material == material.id]
        for time, amount in orders if material.ordered else uses[material.id]:
            paid.update(
                {("materials", time): -material.price * amount, ("orders and holding", time): -material.order_cost}
            )
    for resource in instance.resources:
        if resource.investment:
            peak = view.result.peaks.get(resource.id) or max(view.load(resource)[1])
            paid.update({("investment", 0): -resource.investment * peak})
    return paid
