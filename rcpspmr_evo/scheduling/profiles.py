"""Timelines for shared resources: free capacity as a step function, so the time unit does not matter.

Several resources are packed into one 63-bit word, each in a field with a guard bit on top. One subtraction
then tests them all: a field that is short of capacity borrows its guard bit.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, either, few_rounds, inline
from .vectors import WIDTH, keep_guards, lowest_bit, shift_up, spans_at_least
from ..problem.arrays import Demands

_NEVER = 2**62
_FEW_STEPS = 12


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
    time, free = np.zeros((2, first[-1] + 2 * WIDTH), np.int64)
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
    return fit_all(lines, mode, ready, duration)[0]


def place(lines: Profiles, mode: int, ready: int, duration: int) -> int:
    start, opening, closing = fit_all(lines, mode, ready, duration)
    take_all(lines, mode, start, duration, opening, closing)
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
            opening = closing = _step_at(lines, lines.need_pack[entry], start)
            while lines.time[np.uint32(closing)] < start + duration:
                closing += 1
        _take(lines, entry, opening, closing, start, start + duration)


@inline
def _step_at(lines: Profiles, pack: int, moment: int) -> int:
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
    pack, need, time = lines.need_pack[entry], lines.need[entry], lines.time
    guards = lines.guards[pack]
    step = _step_at(lines, pack, ready)
    opening, hurry_from = step, step + _FEW_STEPS
    while True:
        short = (lines.free[np.uint32(step)] - need) & guards != guards
        step += 1
        ends = time[np.uint32(step)]
        ready = either(short, ends, ready)
        opening = either(short, step, opening)
        if ends >= ready + duration:
            return ready, opening, step
        if step >= hurry_from and short:
            opening = step = _next_chance(lines, step, need, guards, duration)
            ready = time[np.uint32(step)]


@inline
def _next_chance(lines: Profiles, step: int, need: int, guards: int, duration: int) -> int:
    """The first step from which the need fits for the duration, or for three steps."""
    while True:
        fits = keep_guards(lines.free, step, need, guards)
        second = (fits >> 1 | 1 << (WIDTH - 1)) & (spans_at_least(lines.time, step, 2, duration) | fits >> 2 | 3 << (WIDTH - 2))
        chances = fits & (spans_at_least(lines.time, step, 1, duration) | second)
        if chances:
            return step + lowest_bit(chances)
        step += WIDTH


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
    carried, end = free[np.uint32(step - 1)], lines.last[pack] + 1
    if end - step > 2 * _FEW_STEPS:
        shift_up(time, step, end - 1 - step, 1)
        shift_up(free, step, end - 1 - step, 1)
        end = step + 1
    for later in range(step, end):
        index = np.uint32(later)
        time[index], moment = moment, time[index]
        free[index], carried = carried, free[index]
