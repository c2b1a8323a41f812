"""Timelines for shared resources: free capacity as a step function, so the time unit does not matter.

Several resources are packed into one 63-bit word, each in a field with a guard bit on top. One subtraction
then tests them all: a field that is short of capacity borrows its guard bit.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, inline
from ..problem.arrays import Demands

_NEVER = 2**62


class Profiles(NamedTuple):
    need_first: Array  # by mode
    need_pack: Array
    need: Array
    guards: Array  # by pack
    full: Array
    first: Array  # by pack: its steps, the last of which only marks the end of time
    last: Array
    time: Array
    free: Array


def make_profiles(demands: Demands) -> Profiles:
    pack_of, shift_of = np.zeros((2, len(demands.capacity)), np.int64)
    guards, full, bits = [0], [0], 0
    for resource, capacity in enumerate(demands.capacity.tolist()):
        width = capacity.bit_length() + 1
        if bits + width > 63:
            guards, full, bits = [*guards, 0], [*full, 0], 0
        pack_of[resource], shift_of[resource] = len(guards) - 1, bits
        guards[-1] |= 1 << (bits + width - 1)
        full[-1] |= capacity << bits
        bits += width
    packs, modes = len(guards), len(demands.first) - 1
    mode_of = np.repeat(np.arange(modes), np.diff(demands.first))
    pairs, pair_of = np.unique(mode_of * packs + pack_of[demands.resource], return_inverse=True)
    need = np.zeros(len(pairs), np.int64)
    np.add.at(need, pair_of, demands.units << shift_of[demands.resource])
    first = np.cumsum([0, *(2 * np.bincount(pairs % packs, minlength=packs) + 2)]).astype(np.uint32)
    time, free = np.zeros((2, first[-1]), np.int64)
    return Profiles(
        np.searchsorted(pairs // packs, np.arange(modes + 1)).astype(np.uint32),
        (pairs % packs).astype(np.uint32),
        need,
        np.array(guards, np.int64),
        np.array(full, np.int64) | np.array(guards, np.int64),
        first,
        first[:-1].copy(),
        time,
        free,
    )


def clear(lines: Profiles) -> None:
    for pack in range(len(lines.last)):
        step = lines.first[pack]
        lines.time[step], lines.time[step + 1] = 0, _NEVER
        lines.free[step] = lines.free[step + 1] = lines.full[pack]
        lines.last[pack] = step + 1


def earliest_fit(lines: Profiles, mode: int, ready: int, duration: int) -> int:
    return _fit_all(lines, mode, ready, duration)


def place(lines: Profiles, mode: int, ready: int, duration: int) -> int:
    low, high = lines.need_first[mode], lines.need_first[mode + 1]
    start = _fit_all(lines, mode, ready, duration) if high > low + 1 else ready
    for entry in range(low, high):
        start, opening, closing = _fit(lines, entry, start, duration)
        _take(lines, entry, opening, closing, start, start + duration)
    return start


@inline
def _fit_all(lines: Profiles, mode: int, ready: int, duration: int) -> int:
    """Go round the mode's packs until all agree on a start."""
    low, high = np.int64(lines.need_first[mode]), np.int64(lines.need_first[mode + 1])
    entry, agreed = low, 0
    while agreed < high - low:
        start = _fit(lines, entry, ready, duration)[0]
        agreed = agreed + 1 if start == ready else 1
        ready = start
        entry = entry + 1 if entry + 1 < high else low
    return ready


@inline
def _fit(lines: Profiles, entry: int, ready: int, duration: int) -> tuple[int, Any, Any]:
    """The earliest start in one pack, the step that holds it, and the step after the activity's last."""
    pack, need, time = lines.need_pack[entry], lines.need[entry], lines.time
    guards = lines.guards[pack]
    step = np.int64(lines.first[pack])
    span = lines.last[pack] - step
    while span > 1:
        half = span >> 1
        step += either(time[np.uint32(step + half)] <= ready, half, 0)
        span -= half
    opening = step
    while True:
        short = (lines.free[np.uint32(step)] - need) & guards != guards
        step += 1
        ends = time[np.uint32(step)]
        ready = either(short, ends, ready)
        opening = either(short, step, opening)
        if ends >= ready + duration:
            return ready, opening, step


@inline
def _take(lines: Profiles, entry: int, opening: int, closing: int, start: int, finish: int) -> None:
    pack, time, free = lines.need_pack[entry], lines.time, lines.free
    if time[np.uint32(closing)] > finish:
        _insert_step(lines, pack, closing, finish)
    if time[np.uint32(opening)] < start:
        opening, closing = opening + 1, closing + 1
        _insert_step(lines, pack, opening, start)
    need = lines.need[entry]
    for step in range(opening, closing):
        few_rounds()
        free[np.uint32(step)] -= need


@inline
def _insert_step(lines: Profiles, pack: int, step: int, moment: int) -> None:
    time, free = lines.time, lines.free
    lines.last[pack] += 1
    carried = free[np.uint32(step - 1)]
    for later in range(step, lines.last[pack] + 1):
        index = np.uint32(later)
        time[index], moment = moment, time[index]
        free[index], carried = carried, free[index]
