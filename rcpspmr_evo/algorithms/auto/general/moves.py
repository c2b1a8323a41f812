"""Small changes to a plan: its order, a mode, a route, or one of its further decisions."""

from typing import NamedTuple

import numpy as np

from ....jit import Array, below, inline, subroutine, uniform
from ....problem.arrays import Problem
from ....problem.decisions import Decisions
from ....problem.links import Precedence


class Candidate(NamedTuple):
    """A plan without its times. Its list holds all nodes, so a route that comes back finds its old places."""

    order: Array
    mode: Array  # by node
    picks: Array  # by flexible activity
    decided: Array


class Moves(NamedTuple):
    ordering: Precedence
    first: Array  # by node: its modes worth trying, the most promising first
    modes: Array
    special_timings: int
    stream: Array
    marks: Array


@subroutine
def change(problem: Problem, decisions: Decisions, moves: Moves, plan: Candidate, node: int) -> None:
    """One move, most often at the node."""
    stream, draw = moves.stream, uniform(moves.stream)
    choices = np.int64(moves.first[node + 1]) - moves.first[node]
    others = decisions.values.shape[1] - decisions.timed
    if draw < 0.03 and len(plan.picks):
        flexible = below(stream, len(plan.picks))
        first = problem.routes.first[flexible]
        plan.picks[flexible] = first + below(stream, problem.routes.first[flexible + 1] - first)
    elif draw < 0.1 and others:
        _change_a_limit(decisions, plan, stream, decisions.timed + below(stream, others))
    elif draw < 0.22 and node < decisions.timed:
        to_earliest = plan.decided[0, node] > 0 and uniform(stream) < 0.6
        plan.decided[0, node] = 0 if to_earliest else len(decisions.timings) - 1 - below(stream, moves.special_timings)
        plan.decided[1, node] = int(decisions.values[1, node] * uniform(stream) ** 2)
    elif draw < 0.6 and choices > 1:
        rank = int((choices - 1) * uniform(stream) ** 2)
        rank = choices - 1 if moves.modes[moves.first[node] + rank] == plan.mode[node] and choices < 3 else rank
        rank += moves.modes[moves.first[node] + rank] == plan.mode[node] and rank + 1 < choices
        plan.mode[node] = moves.modes[moves.first[node] + rank]
    else:
        _shift(moves, plan.order, node)


@inline
def _change_a_limit(decisions: Decisions, plan: Candidate, stream: Array, decision: int) -> None:
    step = (1 + int(4 * uniform(stream) ** 3)) * (2 * below(stream, 2) - 1)
    plan.decided[0, decision] = min(max(plan.decided[0, decision] + step, 0), decisions.values[0, decision] - 1)


@inline
def _shift(moves: Moves, order: Array, node: int) -> None:
    """Move the node along the list. The linked nodes that it would pass go along with it."""
    position, marks = 0, moves.marks
    while order[position] != node:
        position += 1
    step = 2 * below(moves.stream, 2) - 1
    arcs = moves.ordering.successors if step > 0 else moves.ordering.predecessors
    target = min(max(position + step * (1 + int(min(len(order), 80) * uniform(moves.stream) ** 2)), 0), len(order) - 1)
    for index in range(position, target + step, step):
        marks[order[index]] = False
    marks[node], carried = True, 0
    for index in range(position, target + step, step):
        passed = order[index]
        if marks[passed]:
            carried += 1
            for arc in range(arcs.first[passed], arcs.first[passed + 1]):
                marks[arcs.node[arc]] = True
        else:
            for back in range(carried):
                order[index - step * back] = order[index - step * (back + 1)]
            order[index - step * carried] = passed
