"""How kernels are compiled, and the small helpers that they share.

Kernels never allocate: they work in arrays that the caller owns. That lets them run without numba's
reference counting, whose atomic operations on every array of a tuple would cost more than a decode.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy.typing import NDArray

Array = NDArray[Any]

_OPTIONS: Any = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINE_OPTIONS: Any = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}
_intrinsic: Callable[[Any], Any] = intrinsic


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, on first use, and keep it on disk."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(**_OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a small function into the kernels that call it. Python must not call it."""
    return numba.njit(**INLINE_OPTIONS)(function)


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a larger function, once, for other kernels to call. Python must not call it."""
    return numba.njit(**{**_OPTIONS, "no_cpython_wrapper": True})(function)


def specialise(compiled: Any, *arguments: Any) -> Any:
    """The kernel, compiled now, for arguments of exactly these types.

    Calling it skips numba's inspection of the arguments, which takes longer than a small decode.
    """
    return compiled.compile(tuple(map(numba.typeof, arguments)))


@_intrinsic
def either(context: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """`if_true if condition else if_false` on integers, never compiled to a branch: for coin-flip tests."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return numba.int64(numba.boolean, numba.int64, numba.int64), generate


@inline
def later(first: int, second: int) -> int:
    """`max`, never compiled to a branch."""
    return either(first > second, first, second)


@_intrinsic
def few_rounds(context: Any) -> Any:
    """Marks the loop around it as short. Vectorising or unrolling it would only add branches."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        return context.get_dummy_value()

    return numba.void(), generate


def random_stream(seed: int) -> Array:
    """The state for `below` and `uniform`, padded so that two threads never share a cache line."""
    return np.full(16, seed % 2**64, np.uint64)


@inline
def random_bits(stream: Array) -> Any:
    """32 random bits, by Steele, Lea and Flood's SplitMix64."""
    stream[8] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (stream[8] ^ (stream[8] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(32))


@inline
def below(stream: Array, count: int) -> int:
    return (random_bits(stream) * count) >> 32


@inline
def uniform(stream: Array) -> float:
    return (random_bits(stream) + 0.5) / 2.0**32


@inline
def copy_into(target: Array, source: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def fill(target: Array, value: Any) -> None:
    for index in range(len(target)):
        target[index] = value
