"""The lane for any instance: a herd that starts large and shrinks as the budget runs out."""

import random

from ...search.lanes import Lane, LaneContext, LaneStep, order_only
from .breeder import JUSTIFIED, Breeder

_STEP_WORK = 250_000
_MOST_CELLS = 4_000_000
_CHILDREN_PER_MEMBER = 100
_LAST_SIZE = 10


def breeding(context: LaneContext, rng: random.Random, *, justify: bool) -> Lane:
    began, nodes = context.progress, context.project.nodes.count
    children = context.work_left / nodes / (JUSTIFIED if justify else 1)
    first_size = int(max(2, min(children / _CHILDREN_PER_MEMBER, _MOST_CELLS / nodes, 3000)))
    breeder = Breeder(context.project, context.best, first_size, rng.getrandbits(64), justify=justify)
    while True:
        spent = min(1.0, (context.progress - began) / max(1 - began, 1e-9))
        yield _step(context, breeder, round(first_size * min(1, _LAST_SIZE / first_size) ** spent))


def first_breed(context: LaneContext, rng: random.Random, *, justify: bool) -> Lane:
    """A quick one, so that a good schedule exists early."""
    breeder = Breeder(context.project, context.best, _LAST_SIZE, rng.getrandbits(64), justify=justify)
    for _ in range(2):
        yield _step(context, breeder, _LAST_SIZE)


def _step(context: LaneContext, breeder: Breeder, size: int) -> LaneStep:
    nodes = context.project.nodes.count
    children = max(1, min(_STEP_WORK // (nodes + nodes**2 // 1000 + 20), context.quota) // breeder.passes)
    breeder.run(children, size)
    better = breeder.best_cost < context.best_cost
    return LaneStep("breed", children * breeder.passes, order_only(breeder.best_plan()) if better else None)
