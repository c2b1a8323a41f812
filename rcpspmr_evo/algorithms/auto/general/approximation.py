"""A start for the general search, from annealing a plain project that resembles the real one.

Annealing is far better at modes, but knows none of the wider rules. So it gets durations stretched by breaks and
set-ups, every link as a finish-to-start one, and a price of time that includes what lateness and interest add.
"""

import copy
import random

import numpy as np

from ....chromosome.encoding import individual_of
from ....problem.arrays import Modes, owner_of_entry
from ....problem.links import lie_along, precedence_of, with_plain
from ....problem.plan import Plan
from ....problem.project import FlatProject
from ....scheduling.calendars import open_shares
from ....search.lanes import Lane, LaneContext
from ..annealing.lane import anneal
from .lane import general_search

_STAGES = (0.15, 0.25, 0.4)  # the shares of the budget at which each ends
_LARGE = 1000  # nodes; the general search can then change little, and annealing gets longer


def lane(context: LaneContext, rng: random.Random) -> Lane:
    project, plan, haste = context.project, context.best, 1
    for until in (share * (1.4 if len(plan.order) > _LARGE else 1) for share in _STAGES):
        if context.progress < until:
            _, plan = yield from anneal(context, rng, plan, until=until, like=approximation(project, plan, haste))
            haste *= 4 if context.evaluator.measure(individual_of(project, plan))[1] > project.deadline else 1
    yield from general_search(context, rng, start=plan)


def approximation(project: FlatProject, plan: Plan, haste: int) -> FlatProject:
    """Lags take the durations of the plan's modes. `haste` multiplies the price of time."""
    problem, demands = project.problem, project.demands
    duration, cost = problem.modes.duration / np.maximum(open_shares(project), 0.1), problem.modes.cost.astype(float)
    users = owner_of_entry(demands.first)
    for resource, table in project.setups.items():
        modes = users[demands.resource == resource]
        family = table.family[project.node_of_mode[modes]]
        duration[modes] += table.time[family].mean(axis=0)[family] if len(modes) else 0
        cost[modes] += table.cost[family].mean(axis=0)[family] / float(project.money) if len(modes) else 0
    modes = Modes(problem.modes.first, duration.round().astype(np.int64), cost.astype(np.int64))

    links, count, taken = with_plain(project.links, problem.successors), project.nodes.count, modes.duration[plan.mode]
    lag = links.lag - taken[links.source] * ~links.from_finish - taken[links.target] * links.to_finish
    kept = lie_along(links, project.ordering.successors)

    cash, takes_place = project.cash, plan.chosen[problem.routes.of_node] > 0
    profit = cash.payment[takes_place].sum() - cost[plan.mode][takes_place].sum()
    overhead = problem.overhead + max(cash.decay * profit, 0) / 2 + cash.late[takes_place].sum() / 4
    like = copy.copy(project)
    like.problem = problem._replace(modes=modes, overhead=int(min(haste * overhead, 2**61 / (project.reach + 1))))
    like.finish_to_start = precedence_of(links._replace(lag=lag), kept, count)
    return like
