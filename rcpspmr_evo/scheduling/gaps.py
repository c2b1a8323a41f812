"""Timelines for the paper's case: a resource does one activity at a time, so only its idle gaps matter."""

from typing import NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, inline, later
from ..problem.arrays import Demands, Modes, owner_of_entry
from .vectors import WIDTH, lowest_bit, spans_at_least

_RECENT = 4


class Gaps(NamedTuple):
    resource: Array  # by mode; a spare last resource, which never gets busy, stands for none
    shortest: Array  # by resource: a gap below this fits nothing, and is forgotten
    first: Array  # by resource: the last of its sentinels, which its gaps follow in order of time
    last: Array
    free_from: Array
    opens: Array
    closes: Array


def resource_of_mode(demands: Demands) -> Array:
    """A resource that each mode has to itself, or else one past the last."""
    resource = np.full(len(demands.first) - 1, len(demands.capacity), np.uint32)
    alone = demands.units == demands.capacity[demands.resource]
    resource[owner_of_entry(demands.first)[alone]] = demands.resource[alone]
    return resource


def make_gaps(modes: Modes, demands: Demands) -> Gaps:
    count = len(demands.capacity) + 1
    resource = resource_of_mode(demands)
    shortest = np.full(count, 2**62, np.int64)
    np.minimum.at(shortest, demands.resource, modes.duration[resource < count - 1])
    room = np.cumsum([0, *(np.bincount(demands.resource, minlength=count) + _RECENT + 2)])
    opens, closes = np.full((2, room[-1] + WIDTH), -1, np.int64)
    first = (room[:-1] + _RECENT).astype(np.uint32)
    return Gaps(resource, shortest, first, first.copy(), np.zeros(count, np.int64), opens, closes)


def clear(lines: Gaps) -> None:
    for resource in range(len(lines.last)):
        lines.last[resource] = lines.first[resource]
        lines.free_from[resource] = 0


def earliest_fit(lines: Gaps, mode: int, ready: int, duration: int) -> int:
    resource = lines.resource[mode]
    gap = _fitting_gap(lines, resource, ready, duration)
    return later(ready, lines.opens[gap] if gap else lines.free_from[resource])


def place(lines: Gaps, mode: int, ready: int, duration: int) -> int:
    resource = lines.resource[mode]
    gap = _fitting_gap(lines, resource, ready, duration)
    if gap:
        start = later(ready, lines.opens[gap])
        _split(lines, resource, gap, start, start + duration)
        return start
    idle_from = lines.free_from[resource]
    start = later(ready, idle_from)
    # Written whether or not it is kept: a branch here would often be mispredicted.
    after = np.uint32(lines.last[resource] + 1)
    lines.opens[after], lines.closes[after] = idle_from, start
    lines.last[resource] += start - idle_from >= lines.shortest[resource]
    lines.free_from[resource] = either(resource < len(lines.last) - 1, start + duration, 0)
    return start


@inline
def _fitting_gap(lines: Gaps, resource: int, ready: int, duration: int) -> int:
    """The earliest gap that takes the activity, or 0."""
    opens, closes, last = lines.opens, lines.closes, np.int64(lines.last[resource])
    if closes[np.uint32(last - _RECENT)] >= ready + duration:
        low, high = np.int64(lines.first[resource]), last - _RECENT
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if closes[middle] < ready + duration else (low, middle)
        for gap in range(low, last - _RECENT + 1, WIDTH):
            wide = spans_at_least(opens, closes, gap, 0, duration)
            if wide and gap + lowest_bit(wide) <= last:
                return gap + lowest_bit(wide)
    # The latest gaps are the likely ones, and testing them all is cheaper than branching.
    found = 0
    for back in range(_RECENT):
        recent = np.uint32(last - back)
        found = either(later(opens[recent], ready) + duration <= closes[recent], recent, found)
    return found


@inline
def _split(lines: Gaps, resource: int, gap: int, start: int, finish: int) -> None:
    opens, closes, last = lines.opens, lines.closes, np.int64(lines.last[resource])
    before = start - opens[gap] >= lines.shortest[resource]
    after = closes[gap] - finish >= lines.shortest[resource]
    if before != after:
        opens[gap], closes[gap] = either(before, opens[gap], finish), either(before, start, closes[gap])
    elif before:
        for moved in range(last, gap - 1, -1):
            few_rounds()
            opens[moved + 1], closes[moved + 1] = opens[moved], closes[moved]
        closes[gap], opens[gap + 1] = start, finish
        lines.last[resource] = last + 1
    else:
        for moved in range(gap, last):
            few_rounds()
            opens[moved], closes[moved] = opens[moved + 1], closes[moved + 1]
        lines.last[resource] = last - 1
