"""The lane for job shops: tabu search from random schedules, and then from between two of the elite."""

import random
from collections.abc import Generator

import numpy as np

from ....problem.plan import Plan
from ....problem.project import FlatProject
from ....search.lanes import KernelCall, Lane, LaneContext, LaneStep
from .elite import Elite, between
from .shop import Schedule, Shop, frozen_resources

KNOWN_RULES = frozenset({"crossing", "setups"})

_SPEED = 15  # an iteration against a decode


def suits(project: FlatProject) -> bool:
    """It only shortens the makespan. Where modes differ in cost, that beats annealing only with set-ups."""
    problem, demands = project.problem, project.demands
    if not problem.overhead or len(problem.stocks.limit) or project.reach >= 2**29:
        return False
    if (demands.units < demands.capacity[demands.resource]).any() or not (project.setups or _costs_are_fixed(project)):
        return False
    frozen = frozen_resources(project)
    machines = np.diff(np.append(0, np.cumsum(~frozen[demands.resource]))[demands.first])
    return bool(machines.max() == 1 and not frozen[list(project.setups)].any())


def suffices(project: FlatProject) -> bool:
    if project.nodes.flexible or len(project.problem.dates.dated) or not project.disjunctive:
        return False
    return _costs_are_fixed(project) and not any(table.cost.any() for table in project.setups.values())


def is_flexible(project: FlatProject) -> bool:
    """Whether most operations can choose their machine."""
    return bool(project.efficient.sum() > 1.8 * project.nodes.count)


def _costs_are_fixed(project: FlatProject) -> bool:
    cost, node = project.problem.modes.cost[project.efficient], project.node_of_mode[project.efficient]
    return not np.diff(cost)[np.diff(node) == 0].any()


def kernel_calls(project: FlatProject, plan: Plan) -> list[KernelCall]:
    return [Shop(project, plan, 0).kernel_call]


def opening(context: LaneContext, rng: random.Random) -> Lane:
    shop = Shop(context.project, context.best, rng.getrandbits(64))
    shop.start_from_plan(context.best)
    yield from _descend(context, shop, patience=min(shop.size, 200))


def lane(context: LaneContext, rng: random.Random) -> Lane:
    """It keeps the routes and the direct costs of the best plan, and ends when another lane has changed those."""
    shop, began = Shop(context.project, context.best, rng.getrandbits(64)), context.progress
    shares = not context.repeatable and suffices(context.project)
    partners = context.lanes / (2 if is_flexible(context.project) and not context.project.setups else 1)
    iterations = min(context.passes_left(_SPEED) * (max(partners, 1) if shares else 1), 1e9)
    # A larger budget buys longer descents, and more of them.
    patience = max(20, int(0.3 * (iterations * shop.size) ** 0.5))
    elite = Elite(max(2, round((iterations / patience / 6) ** 0.5)))
    if shares:
        elite = context.shared.setdefault("elite", elite)
    seen = np.inf
    while shop.holds(best := context.best):
        members = elite.members
        if context.best_cost < min([seen, *(shop.cost_of(member.makespan) for member in members[:1])]):
            seen = context.best_cost
            shop.start_from_plan(best)
        elif len(members) < elite.size:
            shop.start_at_random(rng)
        else:
            one, other = rng.sample(members, 2)
            shop.start(*between(one, other, rng))
        schedule = yield from _descend(context, shop, patience)
        elite.add(schedule, (context.progress - began) / max(1 - began, 1e-9))


def _descend(context: LaneContext, shop: Shop, patience: int) -> Generator[LaneStep, None, Schedule]:
    """Search until `patience` iterations have brought nothing better."""
    offered = np.inf
    while True:
        done, plan = shop.search(max(1, min(context.quota - 2, 10**9)), patience), None
        ended = shop.idle >= patience
        if (cost := shop.cost_of(shop.makespan)) < min(offered, context.best_cost):
            offered, plan = cost, shop.plan_of(shop.best())
        yield LaneStep("tabu search", done + 1, plan)
        if ended:
            return shop.best()
