"""The figures that a result states: its makespan, its cost by kind, and its bound."""

import math
from collections.abc import Iterator, Mapping

from ..model.result import Result
from . import due_dates, investment, orders
from .capacity import Load
from .discount import Discount
from .schedule import Schedule, Work
from .setups import Changeover
from .tolerance import agrees, is_finite


def by_kind(
    schedule: Schedule, loads: Mapping[str, Load], changeovers: list[Changeover], uses: orders.Uses
) -> dict[str, float]:
    discount = Discount(schedule.instance.discount)
    return {
        "overhead": schedule.instance.overhead * discount.annuity(schedule.makespan),
        "resources": math.fsum(discount.value(work.row.finish) * _pay(work) for work in schedule.work.values()),
        "setups": math.fsum(discount.value(change.after.row.finish) * change.setup.cost for change in changeovers),
        "investment": investment.cost(schedule, loads),
        **due_dates.costs(schedule, discount),
        **orders.costs(schedule, uses, discount),
    }


def faults(schedule: Schedule, parts: Mapping[str, float]) -> Iterator[str]:
    solution = schedule.solution
    # Payments may cancel the costs, so rounding goes by the size of the parts and not of their sum.
    total, scale = math.fsum(parts.values()), math.fsum(map(abs, parts.values()))
    figures = [
        ("makespan", solution.makespan, schedule.makespan, 0.0),
        ("total_cost", solution.total_cost, total, scale),
    ]
    # Another program may name the wider rules' parts in its own way, so those that are absent are no fault.
    for kind, amount in parts.items() if solution.cost is not None else ():
        if (stated := getattr(solution.cost, kind, None)) is not None:
            figures.append((f"cost.{kind}", stated, amount, scale))
    for name, stated, figure, size in figures:
        if not agrees(stated, figure, size):
            yield f"{name}: stated as {stated}, but the schedule gives {figure:.12g}"
    bound = solution.lower_bound if isinstance(solution, Result) else None
    if bound is None or bound == -math.inf:
        return
    if not is_finite(bound) or (bound > total and not agrees(bound, total, scale)):
        yield f"lower_bound: {bound} is above the schedule's own cost, {total:.12g}"


def _pay(work: Work) -> float:
    return work.mode.rate * (work.time_worked if work.activity.actual else work.mode.duration) + work.mode.cost
