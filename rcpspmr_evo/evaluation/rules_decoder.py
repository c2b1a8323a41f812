"""The compiled decoder for the wider rules. A part that a project does without is None, and is not compiled."""

from typing import Any, NamedTuple

import numpy as np

from ..chromosome.encoding import Encoding
from ..chromosome.genome import Genome
from ..chromosome.reading import Workspace, choose_modes, choose_routes, make_workspace, order_nodes, read_decisions
from ..chromosome.requires import keep_requirements
from ..jit import Array, fill, inline, kernel
from ..problem.arrays import Problem
from ..problem.requires import Requirements
from ..problem.times import LATER_MAY_PAY
from ..scheduling import money
from ..scheduling.links import shortfall
from ..scheduling.money import Accounts, total_cost
from ..scheduling.placing import Schedule, make_schedule
from ..scheduling.retiming import Retiming, make_retiming, retime
from ..scheduling.setups import charge_setups
from ..scheduling.unscheduling import place_by_rules, settle_milestones
from ..scheduling.violation import overuse


@kernel
def decode_batch(
    problem: Problem,
    genome: Genome,
    requirements: Requirements,
    schedule: Schedule,
    accounts: Accounts | None,
    retiming: Retiming | None,
    work: Workspace,
    batch: Array,
    outcome: Array,
) -> int:
    """Write each row's cost, makespan and violation to `outcome`. Returns the last row's count of nodes."""
    count = 0
    for row in range(len(batch)):
        genes, violation = batch[row], 0.0
        choose_routes(problem, genome, work, genes)
        if len(requirements.route):
            violation += keep_requirements(problem.routes, requirements, genome, work, genes)
        count = order_nodes(problem, genome, work, genes)
        cost = float(choose_modes(problem, genome, work, genes, count))
        read_decisions(genome, genes, schedule.decisions.values, schedule.decided)
        order, modes = work.placed[:count], work.mode[:count]
        missed = _place(problem, schedule, order, modes)
        if len(schedule.setups.turns):
            fill(schedule.charge, 0.0)
            charged, missing = charge_setups(schedule.setups, schedule.charge)
            cost, missed = cost + charged, missed + missing
        makespan = _makespan(schedule, order)
        missed += _overdue(problem, schedule) + max(makespan - schedule.reach, 0)
        violation += missed * problem.dates.weight + overuse(problem.stocks, work.used, modes)
        if retiming is not None and not violation:
            retime(problem, schedule, accounts, retiming, order, makespan)
            settle_milestones(problem, schedule, order)
            makespan = _makespan(schedule, order)
        if accounts is not None:
            outcome[row, 0] = total_cost(problem, schedule, accounts, order, makespan)
        else:
            outcome[row, 0] = cost + problem.overhead * makespan
        outcome[row, 1], outcome[row, 2] = makespan, violation
    return count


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


class RulesDecoder(NamedTuple):
    """The first arguments of its `kernel`. Each thread needs a copy of its own."""

    problem: Problem
    genome: Genome
    requirements: Requirements
    schedule: Schedule
    accounts: Accounts | None
    retiming: Retiming | None
    work: Workspace

    @property
    def kernel(self) -> Any:
        return decode_batch

    def times(self, mode: Array) -> tuple[Array, dict[int, list[tuple[int, int]]]]:
        """The starts and parts of the schedule decoded last."""
        schedule, nodes = self.schedule, self.schedule.nodes
        start = schedule.moments[::2]
        parts = {
            node: list(map(tuple, schedule.parts[nodes["part_first"][node] :][: nodes["part_count"][node]].tolist()))
            for node in np.flatnonzero((nodes["part_count"] > 1) & (start >= 0)).tolist()
        }
        return np.maximum(start, 0), parts


def rules_decoder(encoding: Encoding) -> RulesDecoder:
    problem, genome, schedule = encoding.problem, encoding.genome, make_schedule(encoding)
    accounts = money.make_accounts(encoding) if encoding.rules & money.RULES else None
    retiming = make_retiming(encoding, schedule, accounts) if accounts and encoding.rules & LATER_MAY_PAY else None
    work = make_workspace(problem, genome)
    return RulesDecoder(problem, genome, encoding.requirements, schedule, accounts, retiming, work)
