"""Timelines with one slot for each tick, for short activities: one vector instruction tests 64 ticks of a resource.

They know capacities that never change, and nothing else. LLVM splits the vectors for a processor with shorter ones.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

from ....jit import Array, few_rounds, inline, later
from ....problem.project import FlatProject

_WIDTH = 64
_MOST_SLOTS = 1 << 24
_MOST_NEEDS = 12
_NEED = np.dtype([("row", np.uint32), ("units", np.uint32)], align=True)
_intrinsic: Any = intrinsic
leading_zeros: Any = numbers.leading_zeros
trailing_zeros: Any = numbers.trailing_zeros


class Slots(NamedTuple):
    needs: Array  # a row for each mode, padded with needs of nothing
    capacity: Array
    free: Array  # one resource after another
    row_length: int
    doublings: int  # from 1 to the longest duration
    booked_until: Array  # of one element


def suit(project: FlatProject) -> bool:
    demands = project.demands
    return bool(
        project.problem.modes.duration.max() <= _WIDTH - 8
        and 0 < np.diff(demands.first).max() <= _MOST_NEEDS
        and demands.capacity.max() < 2**16
        and _row_length(project) * len(demands.capacity) <= _MOST_SLOTS
    )


def make_slots(project: FlatProject) -> Slots:
    demands, length = project.demands, _row_length(project)
    counts = np.diff(demands.first)
    needs = np.zeros((len(counts), counts.max()), _NEED)
    needs["row"] = (len(demands.capacity) + np.arange(counts.max())) * length
    mode = np.repeat(np.arange(len(counts)), counts)
    column = np.arange(len(mode)) - demands.first[mode]
    needs["row"][mode, column], needs["units"][mode, column] = demands.resource * length, demands.units
    capacity = demands.capacity.astype(np.uint8 if demands.capacity.max() < 2**8 else np.uint16)
    free = np.repeat(np.append(capacity, np.zeros(counts.max(), capacity.dtype)), length)
    doublings = int(project.problem.modes.duration.max() - 1).bit_length()
    return Slots(needs, capacity, free, length, doublings, np.zeros(1, np.int64))


def _row_length(project: FlatProject) -> int:
    """A pass can wait for a release or a deadline, and then do one thing at a time. Odd, for the cache's sake."""
    problem = project.problem
    serial = np.maximum.reduceat(problem.modes.duration, problem.modes.first[:-1]).sum()
    serial += project.finish_to_start.successors.lag.sum() + max(problem.dates.release.max(), 0)
    return (int(5 * serial + project.reach) // _WIDTH + 3 | 1) * _WIDTH


def clear(lines: Slots) -> None:
    for resource in range(len(lines.capacity)):
        for tick in range(0, lines.booked_until[0], _WIDTH):
            _refill(lines.free, resource * lines.row_length + tick, np.int64(lines.capacity[resource]))
    lines.booked_until[0] = 0


def earliest_fit(lines: Slots, mode: int, ready: int, duration: int) -> int:
    window, offset = _find(lines, mode, ready, duration)
    return window + offset


def place(lines: Slots, mode: int, ready: int, duration: int) -> int:
    window, offset = _find(lines, mode, ready, duration)
    ticks = ((1 << duration) - 1) << offset
    for need in lines.needs[mode]:
        few_rounds()
        _subtract(lines.free, need.row + window, np.int64(need.units), ticks)
    lines.booked_until[0] = later(lines.booked_until[0], window + offset + duration)
    return window + offset


@inline
def _find(lines: Slots, mode: int, window: Any, duration: int) -> tuple[int, Any]:
    """The first tick of a window that holds the earliest fit, and how far in that starts."""
    while True:
        roomy = -1
        for need in lines.needs[mode]:
            few_rounds()
            roomy &= _at_least(lines.free, need.row + window, np.int64(need.units))
        fits, length = np.uint64(roomy), 1
        for _ in range(lines.doublings):
            few_rounds()
            step = later(min(length, duration - length), 0)
            fits &= fits >> np.uint64(step)
            length += step
        if fits:
            return window, np.int64(trailing_zeros(fits))
        window += _WIDTH - np.int64(leading_zeros(~roomy))


def _vectors(builder: Any, context: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """A pointer to the slots from an index on, and a vector of as many copies of a number."""
    kind = ir.VectorType(context.get_data_type(signature.args[0].dtype), _WIDTH)
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    first = builder.insert_element(kind(None), builder.trunc(arguments[2], kind.element), ir.IntType(32)(0))
    copies = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), _WIDTH)(None))
    return builder.bitcast(builder.gep(data, [arguments[1]]), kind.as_pointer()), copies


@_intrinsic
def _at_least(context: Any, free: Any, index: Any, units: Any) -> Any:
    """A bit for each slot that has so many units."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slots, copies = _vectors(builder, context, signature, arguments)
        return builder.bitcast(builder.icmp_unsigned(">=", builder.load(slots, align=1), copies), ir.IntType(_WIDTH))

    return numba.int64(free, numba.int64, numba.int64), generate


@_intrinsic
def _subtract(context: Any, free: Any, index: Any, units: Any, ticks: Any) -> Any:
    """From the slots whose bits are set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slots, copies = _vectors(builder, context, signature, arguments)
        old, mask = builder.load(slots, align=1), builder.bitcast(arguments[3], ir.VectorType(ir.IntType(1), _WIDTH))
        builder.store(builder.select(mask, builder.sub(old, copies), old), slots, align=1)
        return context.get_dummy_value()

    return numba.void(free, numba.int64, numba.int64, numba.int64), generate


@_intrinsic
def _refill(context: Any, free: Any, index: Any, units: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slots, copies = _vectors(builder, context, signature, arguments)
        builder.store(copies, slots, align=1)
        return context.get_dummy_value()

    return numba.void(free, numba.int64, numba.int64), generate
