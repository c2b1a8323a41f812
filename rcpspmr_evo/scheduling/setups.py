"""The sequence on each resource with set-ups. Only direct succession counts, so a gap is tested at both ends."""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, few_rounds, inline
from ..problem.arrays import Demands
from ..problem.project import FlatProject
from .loads import bookings

_TURN = np.dtype(
    [("start", np.int64), ("finish", np.int64), ("node", np.int32), ("family", np.int32), ("begun", np.bool_)],
    align=True,
)
_SEQUENCE = np.dtype(
    [
        ("first", np.int64),  # an opening turn that stands for the resource's first state; -1 without set-ups
        ("end", np.int64),
        ("given_first", np.int64),
        ("given_end", np.int64),
        ("matrix", np.int64),
        ("width", np.int64),
        ("families", np.int64),
    ],
    align=True,
)


class Setups(NamedTuple):
    sequences: Array  # by resource
    given: Array  # the turns before anything is placed
    turns: Array
    family: Array  # by resource and node
    time: Array  # by resource and pair of families
    cost: Array


def make_setups(project: FlatProject, parts: Array) -> Setups:
    sequences, room = np.zeros(len(project.demands.capacity), _SEQUENCE), bookings(project, parts)
    sequences["first"] = sequences["end"] = -1
    given: list[tuple[int, int, int, int, bool]] = []
    turns = cells = 0
    for number, (resource, table) in enumerate(project.setups.items()):
        begun = sorted(
            (start, finish, node, table.family[node], True)
            for node, work in project.begun.items()
            if resource in work.demands
            for start, finish in work.holdings
        )
        width, own = table.time.shape[1], (len(given), len(given) + 1 + len(begun))
        sequences[resource] = turns, turns, *own, cells, width, number * project.nodes.count
        given += [(-1, 0, -1, width, True), *begun]
        turns, cells = turns + 1 + len(begun) + room[resource], cells + table.time.size
    tables = project.setups.values()
    cost = np.concatenate([[], *(table.cost.ravel() for table in tables)]) / float(project.money)
    return Setups(
        sequences,
        np.array(given, _TURN),
        np.zeros(turns, _TURN),
        np.concatenate([[], *(table.family for table in tables)]).astype(np.int32),
        np.concatenate([[], *(table.time.ravel() for table in tables)]).astype(np.int64),
        cost.round() if project.exact_money else cost,
    )


@inline
def clear_setups(setups: Setups) -> None:
    for resource in range(len(setups.sequences) if len(setups.turns) else 0):
        own = setups.sequences[resource]
        own.end = own.first
        for turn in range(own.given_first, own.given_end):
            setups.turns[own.end] = setups.given[turn]
            own.end += 1


@inline
def _turn_after(setups: Setups, own: Any, time: int) -> int:
    turn = own.end
    while setups.turns[np.uint32(turn - 1)].start > time:
        few_rounds()
        turn -= 1
    return turn


@inline
def time_between(setups: Setups, own: Any, before: Any, node: int, family: int) -> int:
    return 0 if before.node == node else setups.time[own.matrix + before.family * own.width + family]


@inline
def _latest_finish(setups: Setups, own: Any, turn: int, node: int) -> int:
    """What the turn that would follow allows."""
    if turn == own.end:
        return 2**62
    after, family = setups.turns[turn], setups.family[own.families + node]
    needs_none = after.begun or after.node == node
    return after.start - (0 if needs_none else setups.time[own.matrix + family * own.width + after.family])


@inline
def set_up_from(setups: Setups, demands: Demands, node: int, mode: int, start: int, finish: int) -> int:
    """`start` if the set-ups on both sides fit, and else a later time before which it cannot start."""
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own = setups.sequences[demands.resource[entry]]
        if own.first >= 0:
            turn = _turn_after(setups, own, start)
            before = setups.turns[turn - 1]
            ready = before.finish + time_between(setups, own, before, node, setups.family[own.families + node])
            if max(ready - start, 0) + finish > _latest_finish(setups, own, turn, node):
                return setups.turns[turn].finish
            if ready > start:
                return ready
    return start


@inline
def set_up_until(setups: Setups, demands: Demands, node: int, mode: int, start: int, until: int) -> int:
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own = setups.sequences[demands.resource[entry]]
        if own.first >= 0:
            until = min(until, _latest_finish(setups, own, _turn_after(setups, own, start), node))
    return until


@inline
def end_of_sequences(setups: Setups, demands: Demands, mode: int, ready: int) -> int:
    """From when the mode would come last on each resource with set-ups."""
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own = setups.sequences[demands.resource[entry]]
        if own.first >= 0 and not setups.turns[own.end - 1].begun:
            ready = max(ready, setups.turns[own.end - 1].finish)
    return ready


@inline
def add_turn(setups: Setups, demands: Demands, node: int, mode: int, start: int, finish: int, sign: int) -> None:
    """Enter a holding in its sequences, or with a `sign` of -1 take it out."""
    turns = setups.turns
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own = setups.sequences[demands.resource[entry]]
        if own.first < 0:
            continue
        turn = _turn_after(setups, own, start)
        if sign > 0:
            for moved in range(own.end, turn, -1):
                turns[np.uint32(moved)] = turns[np.uint32(moved - 1)]
            new = turns[turn]
            new.start, new.finish, new.node, new.begun = start, finish, node, False
            new.family = setups.family[own.families + node]
        else:
            for moved in range(turn, own.end):
                turns[np.uint32(moved - 1)] = turns[np.uint32(moved)]
        own.end += sign


@inline
def charge_setups(setups: Setups, charge: Array) -> tuple[float, int]:
    """Add each node's set-up costs to `charge`. Returns their sum, and the set-up time that is missing.

    Time goes missing where a repair took out an activity that had bridged two others.
    """
    total, missing = 0.0, 0
    for resource in range(len(setups.sequences)):
        own = setups.sequences[resource]
        for turn in range(own.first + 1, own.end):
            before, after = setups.turns[np.uint32(turn - 1)], setups.turns[np.uint32(turn)]
            if before.node != after.node:
                pair = np.uint32(own.matrix + before.family * own.width + after.family)
                charge[after.node] += setups.cost[pair]
                total += setups.cost[pair]
                missing += 0 if after.begun else max(0, before.finish + setups.time[pair] - after.start)
    return total, missing
