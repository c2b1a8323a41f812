"""Operations on many steps at once, for long timelines. LLVM maps them to whatever the processor has."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

WIDTH = 32
"""Each test covers so many elements of an int64 array, and gives a bit for each. The array must be padded."""

_intrinsic: Callable[[Any], Any] = intrinsic
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, WIDTH)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _load(builder: Any, address: Any) -> Any:
    return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=8)


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))


def _bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), _WORD)


@_intrinsic
def keep_guards(context: Any, free: Any, first: Any, need: Any, guards: Any) -> Any:
    """Where `(free - need) & guards == guards`, from `first` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index, taken, mask = arguments
        left = builder.sub(_load(builder, _address(context, builder, free, array, index)), _spread(builder, taken))
        mask = _spread(builder, mask)
        return _bits(builder, builder.icmp_signed("==", builder.and_(left, mask), mask))

    return numba.int64(free, numba.int64, numba.int64, numba.int64), generate


@_intrinsic
def spans_at_least(context: Any, begins: Any, ends: Any, first: Any, ahead: Any, length: Any) -> Any:
    """Where `ends[i + ahead] - begins[i] >= length`, from `first` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lower, upper, index, steps, least = arguments
        later = _load(builder, _address(context, builder, ends, upper, builder.add(index, steps)))
        spans = builder.sub(later, _load(builder, _address(context, builder, begins, lower, index)))
        return _bits(builder, builder.icmp_signed(">=", spans, _spread(builder, least)))

    return numba.int64(begins, ends, numba.int64, numba.int64, numba.int64), generate


@_intrinsic
def lowest_bit(context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(numba.int64), generate


@_intrinsic
def prefetch(context: Any, values: Any, index: Any) -> Any:
    """Ask for an element that will be read soon."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, values, *arguments), cgutils.voidptr_t)
        flags = [ir.IntType(32)(flag) for flag in (0, 3, 1)]  # for reading, to be kept, and data
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(flag.type for flag in flags)])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), [address, *flags])
        return context.get_dummy_value()

    return numba.void(values, numba.int64), generate


@_intrinsic
def shift_up(context: Any, values: Any, first: Any, count: Any, places: Any) -> Any:
    """Move `count` elements from `first` on, as `memmove` does."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, index, size, by = arguments
        source = _address(context, builder, values, array, index)
        cgutils.raw_memmove(builder, builder.gep(source, [by]), source, size, 8)
        return context.get_dummy_value()

    return numba.void(values, numba.int64, numba.int64, numba.int64), generate
