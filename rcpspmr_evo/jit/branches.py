"""Hints that keep branches out of hot loops."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from .compiling import inline

_intrinsic: Callable[[Any], Any] = intrinsic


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
