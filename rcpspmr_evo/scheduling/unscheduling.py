"""The serial scheme under the wider rules.

A link can lead back to a placed node, which is then taken out with all that follows it, and placed again later
(Franck, Neumann and Schwindt).
"""

import numpy as np

from ..jit import Array, fill, inline, later, subroutine
from ..problem.arrays import UNPLACED, Problem
from ..problem.decisions import AIMED, DELAYED, EARLIEST, IN_TURN, PAUSED, WHOLE
from .calendars import start_to_finish_late
from .interruptions import place_in_parts
from .links import linked_until
from .loads import clear_loads
from .placing import Schedule, book, earliest_stretch, holding
from .setups import clear_setups, end_of_sequences

_REPAIRS_OF_A_NODE = 24
_PLACEMENTS_FOR_EACH_NODE = 12


@subroutine
def place_by_rules(problem: Problem, schedule: Schedule, order: Array, modes: Array) -> bool:
    """Fill in the schedule's moments. Returns whether any link needed a repair, which may have failed."""
    nodes, moments, links = schedule.nodes, schedule.moments, schedule.links
    clear_loads(schedule.loads)
    clear_setups(schedule.setups)
    _limit_loads(schedule)
    fill(moments, UNPLACED)
    fill(schedule.floors, 0)
    for position in range(len(order)):
        node = order[position]
        own = nodes[node]
        own.mode, own.position, own.part_count, own.repairs = modes[position], position, 0, 0
        if own.begun:
            moments[2 * node] = schedule.release[own.mode]
            moments[2 * node + 1] = moments[2 * node] + problem.modes.duration[own.mode]
    position = previous = placements = 0
    patience, repaired = schedule.reach // 2, False
    most_placements = _PLACEMENTS_FOR_EACH_NODE * len(order) + 500
    while position < len(order):
        node = np.uint32(order[position])
        position += 1
        if moments[2 * node] != UNPLACED:
            continue
        previous, patience = _place(problem, schedule, node, previous, patience)
        placements += 1
        for index in range(links.out_first[2 * node + 1], links.out_first[2 * node + 2]):
            link = links.out[index]
            if UNPLACED < moments[link.target] < moments[link.source] + link.lag:
                pushed, repaired = nodes[link.target >> 1], True
                if pushed.repairs < _REPAIRS_OF_A_NODE and placements < most_placements and not pushed.begun:
                    schedule.floors[link.target] = moments[link.source] + link.lag
                    pushed.repairs += 1
                    position = min(position, np.int64(pushed.position))  # type: ignore[assignment]
                    _take_out(schedule, link.target >> 1)
    return repaired


@inline
def _limit_loads(schedule: Schedule) -> None:
    decisions = schedule.decisions
    for index in range(len(decisions.limited)):
        lowered = schedule.decided[0, decisions.timed + index] * decisions.limit_step[index]
        schedule.loads.ranges[decisions.limited[index]].limit = decisions.highest[index] - lowered


@inline
def _place(problem: Problem, schedule: Schedule, node: int, previous: int, patience: int) -> tuple[int, int]:
    """`previous` is the last start, and `patience` the ticks that may still be waited by choice. Returns both anew."""
    own, moments, floors = schedule.nodes[node], schedule.moments, schedule.floors
    mode = own.mode
    work = problem.modes.duration[mode]
    ready, ready_finish = linked_until(
        schedule.links, moments, node, later(schedule.release[mode], floors[2 * node]), floors[2 * node + 1]
    )
    timing, amount = EARLIEST, 0
    if node < schedule.decisions.timed:
        timing = schedule.decisions.timings[schedule.decided[0, node]]
        amount = min((schedule.decided[1, node] + 1) * schedule.decisions.wait, patience)
        patience -= amount if timing in (DELAYED, PAUSED) else 0
        ready = _as_timed(schedule, node, timing, amount, ready, previous, work)
    if own.part_room > 1 and work:
        most, pause = 1 if timing == WHOLE else np.int64(own.part_room), amount if timing == PAUSED else 0
        start, finish = place_in_parts(schedule, node, ready, ready_finish, work, most, pause)
    else:
        if ready_finish > ready + work:
            late = ready_finish - work
            ready = start_to_finish_late(schedule.calendars, mode, ready, work, ready_finish) if own.pauses else late
        start, finish = earliest_stretch(schedule, node, mode, ready, work, own.pauses)
        book(schedule, node, start, finish, 1)
    moments[2 * node], moments[2 * node + 1] = start, finish
    return start, patience


@inline
def _as_timed(schedule: Schedule, node: int, timing: int, amount: int, ready: int, previous: int, work: int) -> int:
    own = schedule.nodes[node]
    if timing == DELAYED:
        # Counted from what the links ask, or every repair would add the wait once more.
        linked = linked_until(schedule.links, schedule.moments, node, schedule.release[own.mode], 0)[0]
        return max(ready, linked + amount)
    if timing == AIMED:
        return max(ready, own.aim - work)
    if timing == IN_TURN:
        return end_of_sequences(schedule.setups, schedule.loads.demands, own.mode, max(ready, previous))
    return ready


@subroutine
def _take_out(schedule: Schedule, first: int) -> None:
    """Unschedule a node, and the placed nodes that must be placed after it."""
    links, moments, stack = schedule.links, schedule.moments, schedule.stack
    stack[0], size = first, 1
    schedule.at_fault[first] = True  # here only a mark for the nodes on the stack
    while size:
        size -= 1
        node = stack[size]
        for part in range(max(schedule.nodes[node].part_count, 1)):
            start, finish = holding(schedule, node, part)
            book(schedule, node, start, finish, -1)
        moments[2 * node] = moments[2 * node + 1] = UNPLACED
        schedule.at_fault[node] = False
        for index in range(links.out_first[2 * node], links.out_first[2 * node + 1]):
            after = links.out[index].target >> 1
            if moments[2 * after] != UNPLACED and not schedule.at_fault[after]:
                stack[size], schedule.at_fault[after] = after, True
                size += 1


@subroutine
def settle_milestones(problem: Problem, schedule: Schedule, order: Array) -> None:
    """After repairs or retiming, put each milestone back to its earliest moment."""
    moments, first = schedule.moments, problem.routes.fixed_count
    for moment in range(2 * first, len(moments)):
        moments[moment] = min(moments[moment], problem.dates.release[moment >> 1])
    moved = True
    for _ in range(len(moments) // 2 - first):
        if moved:
            moved = False
            for node in order:
                if node >= first:
                    ready = linked_until(schedule.links, moments, node, moments[2 * node], 0)[0]
                    moved |= ready > moments[2 * node]
                    moments[2 * node] = moments[2 * node + 1] = ready
