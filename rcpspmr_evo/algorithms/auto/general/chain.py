"""A Markov chain of plans at one temperature. A violation has a price, so the chain can cross infeasible ground."""

import math
from typing import NamedTuple

import numpy as np

from ....jit import Array, below, copy_into, inline, kernel, uniform
from ....problem.arrays import Problem
from ....scheduling.requires import keep_requirements
from ....scheduling.rules import Scheduler, schedule_plan
from .moves import Candidate, Moves, change

TALLY = np.dtype(
    [
        ("cost", np.float64),  # of the current plan
        ("violation", np.float64),
        ("best_cost", np.float64),
        ("best_violation", np.float64),
        ("log_rise", np.float64),  # a running mean, over the moves that cost more
        ("feasible_steps", np.int64),
        ("suspects", np.int64),
        ("count", np.int64),  # the nodes of the plan scheduled last
    ]
)


class Chain(NamedTuple):
    current: Candidate
    trial: Candidate
    best: Candidate
    tally: Array  # one `TALLY`
    suspects: Array  # the current plan's nodes that have a part in a violation
    order: Array  # of the plan scheduled last, like the next two
    modes: Array
    chosen: Array
    spare: Array


@kernel
def run_chain(
    problem: Problem, scheduler: Scheduler, moves: Moves, chain: Chain, steps: int, temperature: float, price: float
) -> None:
    """The first step schedules the trial plan as it is, and goes on from there."""
    tally, trial = chain.tally[0], chain.trial
    for step in range(steps):
        if step:
            _copy(trial, chain.current)
            _propose(problem, scheduler, moves, chain)
        broken = keep_requirements(problem.routes, scheduler.requirements, trial.picks, chain.spare, chain.chosen)
        count = _list_nodes(problem, scheduler, chain)
        cost, _, violation = schedule_plan(problem, scheduler, chain.order[:count], chain.modes[:count])
        violation += broken
        rise = cost - tally.cost
        if step and rise > 1e-9 * abs(cost) and violation == tally.violation:
            tally.log_rise += 0.01 * (math.log(rise) - tally.log_rise)
        if not step or rise + price * (violation - tally.violation) <= -temperature * math.log(uniform(moves.stream)):
            _copy(chain.current, trial)
            tally.cost, tally.violation, tally.suspects = cost, violation, 0
            for position in range(count if violation else 0):
                chain.suspects[tally.suspects] = chain.order[position]
                tally.suspects += scheduler.schedule.at_fault[chain.order[position]]
        if violation < tally.best_violation or (violation == tally.best_violation and cost < tally.best_cost):
            _copy(chain.best, trial)
            tally.best_cost, tally.best_violation = cost, violation
        tally.feasible_steps += tally.violation == 0


@inline
def _propose(problem: Problem, scheduler: Scheduler, moves: Moves, chain: Chain) -> None:
    """One move, and now and then more nearby, since an exchange of resources takes two."""
    stream, tally = moves.stream, chain.tally[0]
    position = below(stream, tally.count)
    node = chain.order[position]
    if tally.suspects and uniform(stream) < 0.6:
        node = chain.suspects[below(stream, tally.suspects)]
    while True:
        change(problem, scheduler.schedule.decisions, moves, chain.trial, np.int64(node))
        if uniform(stream) > 0.3:
            return
        node = chain.order[min(max(position + below(stream, 17) - 8, 0), tally.count - 1)]


@inline
def _list_nodes(problem: Problem, scheduler: Scheduler, chain: Chain) -> int:
    count = 0
    for node in chain.trial.order:
        chain.order[np.uint32(count)], chain.modes[np.uint32(count)] = node, chain.trial.mode[node]
        count += chain.chosen[problem.routes.of_node[node]]
    for row in range(2):
        copy_into(scheduler.schedule.decided[row], chain.trial.decided[row])
    chain.tally[0].count = count
    return count


@inline
def _copy(target: Candidate, source: Candidate) -> None:
    copy_into(target.order, source.order)
    copy_into(target.mode, source.mode)
    copy_into(target.picks, source.picks)
    for row in range(2):
        copy_into(target.decided[row], source.decided[row])
