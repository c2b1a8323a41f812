"""A plan's times, cost and violation under the wider rules. Every compiled search that knows them all calls this."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, fill, inline, kernel
from ..problem.arrays import Problem
from ..problem.project import FlatProject
from ..problem.requires import Requirements
from ..problem.times import LATER_MAY_PAY
from . import money
from .links import shortfall
from .money import Accounts, total_cost
from .placing import Schedule, make_schedule
from .retiming import Retiming, make_retiming, retime
from .setups import charge_setups
from .unscheduling import place_by_rules, settle_milestones
from .violation import overuse


class Scheduler(NamedTuple):
    """Each thread needs its own. A part that the project does without is None, and is not compiled."""

    requirements: Requirements
    schedule: Schedule
    accounts: Accounts | None
    retiming: Retiming | None
    used: Array  # by stock

    def times(self) -> tuple[Array, dict[int, list[tuple[int, int]]]]:
        """The starts and parts of the plan that was scheduled last."""
        schedule, nodes = self.schedule, self.schedule.nodes
        start = schedule.moments[::2]
        parts = {
            node: list(map(tuple, schedule.parts[nodes["part_first"][node] :][: nodes["part_count"][node]].tolist()))
            for node in np.flatnonzero((nodes["part_count"] > 1) & (start >= 0)).tolist()
        }
        return np.maximum(start, 0), parts


def make_scheduler(project: FlatProject) -> Scheduler:
    schedule = make_schedule(project)
    accounts = money.make_accounts(project) if project.rules & money.RULES else None
    retiming = make_retiming(project, schedule, accounts) if accounts and project.rules & LATER_MAY_PAY else None
    return Scheduler(project.requirements, schedule, accounts, retiming, np.zeros_like(project.problem.stocks.limit))


@inline
def schedule_plan(problem: Problem, scheduler: Scheduler, order: Array, modes: Array) -> tuple[float, int, float]:
    """Cost, makespan and violation. `modes` go with `order`, and the plan's decisions are in `schedule.decided`."""
    return _schedule(problem, scheduler.schedule, scheduler.accounts, scheduler.retiming, scheduler.used, order, modes)


@kernel  # cached on its own, so that each caller need not compile it anew
def _schedule(
    problem: Problem,
    schedule: Schedule,
    accounts: Accounts | None,
    retiming: Retiming | None,
    used: Array,
    order: Array,
    modes: Array,
) -> tuple[float, int, float]:
    missed, cost = _place(problem, schedule, order, modes), 0.0
    if len(schedule.setups.turns):
        fill(schedule.charge, 0.0)
        cost, missing = charge_setups(schedule.setups, schedule.charge)
        missed += missing
    makespan = _makespan(schedule, order)
    missed += _overdue(problem, schedule) + max(makespan - schedule.reach, 0)
    violation = missed * problem.dates.weight + overuse(problem.stocks, used, modes)
    if retiming is not None and not violation:
        retime(problem, schedule, accounts, retiming, order, makespan)
        settle_milestones(problem, schedule, order)
        makespan = _makespan(schedule, order)
    if accounts is not None:
        return total_cost(problem, schedule, accounts, order, makespan), makespan, violation
    direct = 0
    for position in range(len(modes)):
        direct += problem.modes.cost[modes[position]]
    return cost + (direct + problem.overhead * makespan), makespan, violation


@inline
def _place(problem: Problem, schedule: Schedule, order: Array, modes: Array) -> int:
    """Returns the ticks by which links are missed."""
    fill(schedule.at_fault, False)
    if not place_by_rules(problem, schedule, order, modes):
        return 0
    settle_milestones(problem, schedule, order)
    return shortfall(schedule.links, schedule.moments, schedule.at_fault)


@inline
def _makespan(schedule: Schedule, order: Array) -> int:
    makespan = 0
    for position in range(len(order)):
        makespan = max(makespan, schedule.moments[np.uint32(2 * order[position] + 1)])
    return makespan


@inline
def _overdue(problem: Problem, schedule: Schedule) -> int:
    ticks = 0
    for node in problem.dates.dated:
        late = schedule.moments[2 * node + 1] - problem.dates.deadline[node]
        if late > 0:
            ticks += late
            schedule.at_fault[node] = True
    return ticks
