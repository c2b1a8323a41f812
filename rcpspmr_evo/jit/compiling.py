"""The three ways to compile a function.

Kernels never allocate: they work in arrays that the caller owns. That lets them run without numba's
reference counting, whose atomic operations on every array of a tuple would cost more than a decode.
"""

from collections.abc import Callable
from typing import Any

import numba

from .cache import KernelCache

_OPTIONS: Any = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINE_OPTIONS: Any = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, on first use, and keep it on disk."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    compiled._cache = KernelCache(compiled)  # numba has no public way to choose a cache
    return compiled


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
