"""Timelines for shared resources: free capacity as a step function, so the time unit does not matter.

Several resources are packed into one 63-bit word, each in a field with a guard bit on top. One subtraction
then tests them all: a field that is short of capacity borrows its guard bit. A resource of capacity 1 is
its own guard bit. A long search tests many steps at once.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, fill, inline
from ..problem.arrays import Demands, owner_of_entry
from .vectors import WIDTH, keep_guards, lowest_bit, shift_up, spans_at_least

_NEVER = 2**62
_FEW_STEPS = 4
_LOOK_AHEAD = 7  # so many further entries after a pack's last step also stand for the end of time


_NEED = np.dtype(
    [
        ("tested", np.int64),  # what is subtracted for the test
        ("guards", np.int64),  # the bits that must be left after that
        ("taken", np.int64),
        ("pack", np.uint32),
    ],
    align=True,
)


class Profiles(NamedTuple):
    need_first: Array  # by mode
    needs: Array
    full: Array  # by pack
    first: Array  # by pack: its steps, the last of which only marks the end of time
    last: Array
    time: Array
    free: Array


def make_profiles(demands: Demands) -> Profiles:
    pack_of, shift_of, guard_of = np.zeros((3, len(demands.capacity)), np.int64)
    full, bits = [0], 0
    for resource, capacity in enumerate(demands.capacity.tolist()):
        width = capacity.bit_length() + (capacity != 1)
        if bits + width > 63:
            full, bits = [*full, 0], 0
        pack_of[resource], shift_of[resource], guard_of[resource] = len(full) - 1, bits, 1 << (bits + width - 1)
        full[-1] |= capacity << bits | 1 << (bits + width - 1)
        bits += width
    packs, modes, held = len(full), len(demands.first) - 1, demands.resource
    mode_of = owner_of_entry(demands.first)
    pairs, pair_of = np.unique(mode_of * packs + pack_of[held], return_inverse=True)
    needs, units = np.zeros(len(pairs), _NEED), demands.units << shift_of[held]
    needs["pack"] = pairs % packs
    np.add.at(needs["taken"], pair_of, units)
    np.add.at(needs["tested"], pair_of, units * (demands.capacity[held] != 1))
    np.add.at(needs["guards"], pair_of, guard_of[held])
    first = np.cumsum([0, *(2 * np.bincount(pairs % packs, minlength=packs) + 2 + _LOOK_AHEAD)]).astype(np.uint32)
    time, free = np.zeros((2, first[-1] + 2 * WIDTH), np.int64)
    need_first = np.searchsorted(pairs // packs, np.arange(modes + 1)).astype(np.uint32)
    return Profiles(need_first, needs, np.array(full, np.int64), first, first[:-1].copy(), time, free)


def clear(lines: Profiles) -> None:
    for pack in range(len(lines.last)):
        step = lines.first[pack]
        lines.time[step] = 0
        fill(lines.time[step + 1 : step + 2 + _LOOK_AHEAD], _NEVER)
        lines.free[step] = lines.free[step + 1] = lines.full[pack]
        lines.last[pack] = step + 1


def earliest_fit(lines: Profiles, mode: int, ready: int, duration: int) -> int:
    return fit_all(lines, mode, ready, duration)[0]


def place(lines: Profiles, mode: int, ready: int, duration: int) -> int:
    low, high = lines.need_first[mode], lines.need_first[mode + 1]
    start = fit_all(lines, mode, ready, duration)[0] if high > low + 1 else ready
    for entry in range(low, high):
        few_rounds()
        start, opening, closing = _fit(lines, entry, start, duration)
        _take(lines, entry, opening, closing, start, start + duration)
    return start


@inline
def fit_all(lines: Profiles, mode: int, ready: int, duration: int) -> tuple[int, int, int]:
    """Go round the mode's packs until all agree on a start. Also returns its steps in the first pack."""
    low, high = np.int64(lines.need_first[mode]), np.int64(lines.need_first[mode + 1])
    entry, agreed, opening, closing = low, 0, 0, 0
    while agreed < high - low:
        start, first_step, end_step = _fit(lines, entry, ready, duration)
        if entry == low:
            opening, closing = first_step, end_step
        agreed = agreed + 1 if start == ready else 1
        ready = start
        entry = entry + 1 if entry + 1 < high else low
    return ready, opening, closing


@inline
def take_all(lines: Profiles, mode: int, start: int, duration: int, opening: int, closing: int) -> None:
    for entry in range(lines.need_first[mode], lines.need_first[mode + 1]):
        if entry > lines.need_first[mode]:
            opening = closing = _step_at(lines, lines.needs[entry].pack, start)
            while lines.time[np.uint32(closing)] < start + duration:
                closing += 1
        _take(lines, entry, opening, closing, start, start + duration)


@inline
def _step_at(lines: Profiles, pack: int, moment: int) -> Any:
    step = np.int64(lines.first[pack])
    span = lines.last[pack] - step
    while span > 1:
        half = span >> 1
        step += either(lines.time[np.uint32(step + half)] <= moment, half, 0)
        span -= half
    return step


@inline
def _fit(lines: Profiles, entry: int, ready: int, duration: int) -> tuple[int, Any, Any]:
    """The earliest start in one pack, the step that holds it, and the step after the activity's last."""
    pack, need, time = lines.needs[entry].pack, lines.needs[entry].tested, lines.time
    guards = lines.needs[entry].guards
    step = _step_at(lines, pack, ready)
    opening, hurry_from = step, either(lines.last[pack] - step > WIDTH, step + _FEW_STEPS, _NEVER)
    while True:
        short = (lines.free[np.uint32(step)] - need) & guards != guards
        step += 1
        ends = time[np.uint32(step)]
        ready = either(short, ends, ready)
        opening = either(short, step, opening)
        if ends >= ready + duration:
            return ready, opening, step
        if opening >= hurry_from:
            opening = step = _next_chance(lines, opening, need, guards, duration)
            ready, hurry_from = time[np.uint32(step)], step + 1


@inline
def _next_chance(lines: Profiles, step: int, need: int, guards: int, duration: int) -> int:
    """The first step from which the need fits for the duration, as far as a few tests can tell."""
    while True:
        chances = fits = keep_guards(lines.free, step, need, guards)
        if fits:
            fits |= -1 << WIDTH
            pairs = fits & fits >> 1
            chances &= spans_at_least(lines.time, lines.time, step, 1, duration) | fits >> 1
            chances &= spans_at_least(lines.time, lines.time, step, 3, duration) | pairs >> 2
            chances &= spans_at_least(lines.time, lines.time, step, _LOOK_AHEAD, duration) | (pairs & pairs >> 2) >> 4
            if chances:
                return step + lowest_bit(chances)
        step += WIDTH


@inline
def _take(lines: Profiles, entry: int, opening: int, closing: int, start: int, finish: int) -> None:
    pack, time, free = lines.needs[entry].pack, lines.time, lines.free
    if time[np.uint32(closing)] > finish:
        _insert_step(lines, pack, closing, finish)
    if time[np.uint32(opening)] < start:
        opening, closing = opening + 1, closing + 1
        _insert_step(lines, pack, opening, start)
    need = lines.needs[entry].taken
    for step in range(opening, closing):
        few_rounds()
        free[np.uint32(step)] -= need


@inline
def _insert_step(lines: Profiles, pack: int, step: int, moment: int) -> None:
    time, free = lines.time, lines.free
    lines.last[pack] += 1
    time[np.uint32(lines.last[pack] + _LOOK_AHEAD)] = _NEVER
    carried, end = free[np.uint32(step - 1)], lines.last[pack] + 1
    if end - step > WIDTH:
        shift_up(time, step, end - 1 - step, 1)
        shift_up(free, step, end - 1 - step, 1)
        end = step + 1
    for later in range(step, end):
        index = np.uint32(later)
        time[index], moment = moment, time[index]
        free[index], carried = carried, free[index]
