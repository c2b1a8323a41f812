"""Forward-backward justification (Valls, Ballestin and Quintanilla) with changes of mode, for any instance.

A pass schedules a list of nodes and then sorts it, last finish first, for a pass the other way in time.
Such a pass never lengthens a schedule, and often shortens it. Lists hold all nodes in a precedence order;
those that do not take place pass through without taking time, so they keep a sensible place.
"""

from typing import NamedTuple

import numpy as np

from ...jit import Array, below, copy_into, few_rounds, fill, inline, later, subroutine
from ...problem.arrays import Arcs, Problem
from ...scheduling.timelines import Timelines, clear, earliest_fit, place
from ...scheduling.violation import draw_stocks, lateness, stock_excess


class Choices(NamedTuple):
    """The modes worth trying, by node."""

    first: Array
    mode: Array
    nodes: Array  # those with more than one


class Draft(NamedTuple):
    """The plan that is being worked on."""

    order: Array
    mode: Array
    pick: Array  # by flexible activity: its route
    chosen: Array  # by route
    used: Array  # by stock
    finish: Array
    spare: Array
    counts: Array
    stream: Array


@inline
def settle_routes(problem: Problem, draft: Draft) -> None:
    """Work out `chosen` and `used`."""
    routes = problem.routes
    fill(draft.chosen, 0)
    draft.chosen[0] = 1
    for flexible in range(len(draft.pick)):
        draft.chosen[draft.pick[flexible]] = draft.chosen[routes.of_node[routes.fixed_count + 2 * flexible]]
    fill(draft.used, 0)
    for node in range(len(draft.mode) if len(draft.used) else 0):
        draw_stocks(problem.stocks, draft.used, draft.mode[node], draft.chosen[routes.of_node[node]])


@inline
def switch_mode(problem: Problem, draft: Draft, node: int, mode: int) -> None:
    takes_place = np.int64(draft.chosen[problem.routes.of_node[node]])
    draw_stocks(problem.stocks, draft.used, draft.mode[node], -takes_place)
    draw_stocks(problem.stocks, draft.used, mode, takes_place)
    draft.mode[node] = mode


@inline
def random_mode(choices: Choices, draft: Draft, node: int) -> int:
    first = choices.first[node]
    return choices.mode[first + below(draft.stream, choices.first[node + 1] - first)]


@subroutine
def repair_stocks(problem: Problem, choices: Choices, draft: Draft) -> None:
    """Try random changes of mode, and keep those that do not add to the excess."""
    excess = stock_excess(problem.stocks, draft.used)
    for _ in range(4 * len(choices.nodes)):
        if excess == 0:
            break
        node = choices.nodes[below(draft.stream, len(choices.nodes))]
        old = draft.mode[node]
        switch_mode(problem, draft, node, random_mode(choices, draft, node))
        changed = stock_excess(problem.stocks, draft.used)
        if changed < excess or (
            changed == excess and problem.modes.duration[draft.mode[node]] <= problem.modes.duration[old]
        ):
            excess = changed
        else:
            switch_mode(problem, draft, node, old)


@subroutine
def run_pass(
    problem: Problem, before: Arcs, choices: Choices, lines: Timelines, draft: Draft, mirror: int, greed: int
) -> int:
    """Returns the makespan. A backward pass has `mirror` > 0: the moment that its time 0 stands for.

    `greed` in 256 of the nodes look for a mode that finishes sooner or costs less.
    """
    modes, finish, dates = problem.modes, draft.finish, problem.dates
    clear(lines)
    makespan = 0
    for node in draft.order:
        takes_place = draft.chosen[problem.routes.of_node[node]]
        ready = later(mirror - dates.deadline[node], 0) if mirror else dates.release[node]
        ready *= takes_place
        for arc in range(before.first[node], before.first[node + 1]):
            few_rounds()
            ready = later(ready, finish[before.node[arc]] + before.lag[arc] * takes_place)
        if takes_place:
            if greed and choices.first[node + 1] > choices.first[node] + 1 and below(draft.stream, 256) < greed:
                _improve_mode(problem, choices, lines, draft, node, ready)
            duration = modes.duration[draft.mode[node]]
            ready = place(lines, draft.mode[node], ready, duration) + duration
        finish[node] = ready
        makespan = later(makespan, ready)
    return makespan


@inline
def _improve_mode(problem: Problem, choices: Choices, lines: Timelines, draft: Draft, node: int, ready: int) -> None:
    """Take a mode that is better in finish or cost, worse in neither, and adds no excess of stocks."""
    modes, current = problem.modes, draft.mode[node]
    finish, excess = 2**62, stock_excess(problem.stocks, draft.used)
    for index in range(np.int64(choices.first[node]) - 1, choices.first[node + 1]):
        is_trial = index >= choices.first[node]
        held = draft.mode[node]
        mode = choices.mode[index] if is_trial else current
        cheaper = modes.cost[mode] < modes.cost[held]
        if is_trial and (
            mode == current or modes.cost[mode] > modes.cost[held] or ready + modes.duration[mode] >= finish + cheaper
        ):
            continue
        switch_mode(problem, draft, node, mode)
        if stock_excess(problem.stocks, draft.used) <= excess:
            ends = earliest_fit(lines, mode, ready, modes.duration[mode]) + modes.duration[mode]
            if ends < finish + cheaper:
                finish, held = ends, mode
        switch_mode(problem, draft, node, held)


@subroutine
def turn_round(draft: Draft, makespan: int) -> None:
    """Sort the list by falling finish, and reverse ties: a radix sort, so the time unit hardly matters."""
    order, spare, counts = draft.order, draft.spare, draft.counts
    size, shift = len(order), 0
    while shift == 0 or makespan >> shift:
        fill(counts, 0)
        for position in range(size):
            counts[(draft.finish[order[position]] >> shift) & 511] += 1
        earlier = 0
        for digit in range(min(512, (makespan >> shift) + 1)):
            counts[digit], earlier = earlier, earlier + counts[digit]
        for node in order:
            digit = (draft.finish[node] >> shift) & 511
            spare[counts[digit]] = node
            counts[digit] += 1
        copy_into(order, spare)
        shift += 9
    copy_into(order, spare[::-1])


@inline
def fitness_of(problem: Problem, draft: Draft, makespan: int) -> float:
    """After a forward pass: the evaluator's fitness, in money units."""
    cost = problem.overhead * makespan
    for node in range(len(draft.mode)):
        cost += problem.modes.cost[draft.mode[node]] * draft.chosen[problem.routes.of_node[node]]
    for node in problem.dates.dated:
        draft.finish[node] *= draft.chosen[problem.routes.of_node[node]]
    violation = lateness(problem.dates, draft.finish) + stock_excess(problem.stocks, draft.used)
    return cost + (violation > 0) * problem.ceiling * (1 + violation)
