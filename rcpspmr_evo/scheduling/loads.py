"""Each resource's load as steps, for the wider rules: capacities change, and a booking can be taken back."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, inline
from ..problem.arrays import NO_DEADLINE, Demands
from ..problem.project import FlatProject

_STEP = np.dtype([("time", np.int64), ("load", np.int64), ("capacity", np.int64)], align=True)
_RANGE = np.dtype(
    [
        ("first", np.int64),
        ("last", np.int64),  # a step that only marks the end of time
        ("limit", np.int64),  # the load that the plan allows itself
        ("given_first", np.int64),
        ("given_end", np.int64),
    ],
    align=True,
)


class Loads(NamedTuple):
    demands: Demands
    ranges: Array  # by resource
    given: Array  # the steps before anything is booked
    steps: Array  # neighbours always differ


def make_loads(project: FlatProject, parts: Array) -> Loads:
    """`parts` is the most bookings of each node. Beyond the project's reach everything fits, so placing ends."""
    given = []
    for (time, capacity, begun), most in zip(project.steps, project.demands.capacity.tolist(), strict=True):
        rows = list(zip(time.tolist(), begun.tolist(), capacity.tolist(), strict=True))
        if capacity[-1] < most:
            rows.append((max(project.reach + 1, rows[-1][0] + 1), 0, most))
        given.append([*rows, (NO_DEADLINE, 0, -1)])
    ranges, sizes = np.zeros(len(given), _RANGE), np.array([len(rows) for rows in given], np.int64)
    ranges["given_end"] = np.cumsum(sizes)
    ranges["given_first"] = ranges["given_end"] - sizes
    room = sizes + 2 * bookings(project, parts) + 2
    ranges["first"], ranges["limit"] = np.cumsum(room) - room, project.demands.capacity
    steps = np.array([row for rows in given for row in rows], _STEP)
    return Loads(project.demands, ranges, steps, np.zeros(room.sum(), _STEP))


def bookings(project: FlatProject, parts: Array) -> Array:
    """By resource: the most that it can get."""
    demands, nodes = project.demands, project.nodes.count
    user = np.repeat(project.node_of_mode, np.diff(demands.first))
    pairs = np.unique(demands.resource.astype(np.int64) * nodes + user)
    return np.bincount(pairs // nodes, parts[pairs % nodes], len(demands.capacity)).astype(np.int64)


@inline
def clear_loads(loads: Loads) -> None:
    for resource in range(len(loads.ranges)):
        own = loads.ranges[resource]
        own.last = own.first - 1
        for step in range(own.given_first, own.given_end):
            few_rounds()
            own.last += 1
            loads.steps[np.uint32(own.last)] = loads.given[np.uint32(step)]


@inline
def step_at(steps: Array, first: int, last: int, time: int) -> int:
    if steps[np.uint32(last - 1)].time <= time:
        return last - 1
    span = last - first
    while span > 1:
        half = span >> 1
        first += either(steps[np.uint32(first + half)].time <= time, half, 0)
        span -= half
    return first


@inline
def room_from(loads: Loads, mode: int, start: int, finish: int, duration: int) -> int:
    """`start` if the mode fits from there to `finish`, and else a later time before which it cannot start."""
    demands, steps, earliest = loads.demands, loads.steps, start
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own, units = loads.ranges[demands.resource[entry]], demands.units[entry]
        limit, step = max(own.limit, units), step_at(steps, own.first, own.last, earliest)
        while steps[np.uint32(step)].time < finish:
            here = steps[np.uint32(step)]
            step += 1
            if here.load + units > min(here.capacity, limit):
                earliest = steps[np.uint32(step)].time
                finish = earliest + duration
    return earliest


@inline
def room_until(loads: Loads, mode: int, start: int, until: int) -> int:
    """How long the mode fits from `start` on, up to `until`."""
    demands, steps = loads.demands, loads.steps
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own, units = loads.ranges[demands.resource[entry]], demands.units[entry]
        step = step_at(steps, own.first, own.last, start)
        while steps[step].time < until and steps[step].load + units <= min(steps[step].capacity, max(own.limit, units)):
            step += 1
        until = min(until, steps[step].time)
    return until


@inline
def add_load(loads: Loads, mode: int, start: int, finish: int, sign: int) -> None:
    """Book the mode's resources, or with a `sign` of -1 free them."""
    demands, steps = loads.demands, loads.steps
    for entry in range(demands.first[mode], demands.first[mode + 1]):
        own, units = loads.ranges[demands.resource[entry]], sign * demands.units[entry]
        low = step_at(steps, own.first, own.last, start)
        here, before = steps[np.uint32(low)], steps[np.uint32(max(low - 1, 0))]
        joins = here.time == start and before.load == here.load + units and before.capacity == here.capacity
        if joins and low > own.first and steps[np.uint32(low + 1)].time > finish:
            here.time = finish  # the usual case: it follows on from other work
            continue
        if here.time < start:
            low += 1
            _split(loads, demands.resource[entry], low, start)
        high = low
        while steps[np.uint32(high)].time < finish:
            if steps[np.uint32(high + 1)].time > finish:
                _split(loads, demands.resource[entry], high + 1, finish)
            steps[np.uint32(high)].load += units
            high += 1
        _merge(loads, demands.resource[entry], high)
        _merge(loads, demands.resource[entry], low)


@inline
def _split(loads: Loads, resource: int, step: int, time: int) -> None:
    own, steps = loads.ranges[resource], loads.steps
    own.last += 1
    for moved in range(own.last, step - 1, -1):
        few_rounds()
        steps[np.uint32(moved)] = steps[np.uint32(moved - 1)]
    steps[np.uint32(step)].time = time


@inline
def _merge(loads: Loads, resource: int, step: int) -> None:
    own, steps = loads.ranges[resource], loads.steps
    here, before = steps[np.uint32(step)], steps[np.uint32(max(step - 1, 0))]
    if step > own.first and here.load == before.load and here.capacity == before.capacity:
        for moved in range(step, own.last):
            few_rounds()
            steps[np.uint32(moved)] = steps[np.uint32(moved + 1)]
        own.last -= 1


@inline
def peak_load(loads: Loads, resource: int) -> int:
    peak = 0
    for step in range(loads.ranges[resource].first, loads.ranges[resource].last):
        peak = max(peak, loads.steps[np.uint32(step)].load)
    return peak
