"""Compiling kernels side by side, in child processes that fill the cache.

numba compiles one function at a time in a process, and is deaf to Ctrl-C for seconds while it does. A child can be
ended at any moment. If one fails, the kernel is compiled on first use as ever.
"""

import gc
import importlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from typing import Any

import numba
from numba.core import event

from . import cache

KernelCall = tuple[Any, tuple[Any, ...]]
"""A kernel, and arguments of the types that it will get."""

COMPILING_EVENT = "rcpspmr:compiling"


def missing_kernels(calls: Iterable[KernelCall]) -> list[cache.Missing]:
    """Those that are neither loaded nor on disk."""
    wanted = dict.fromkeys((kernel, tuple(map(numba.typeof, arguments))) for kernel, arguments in calls)
    return [
        cache.Missing(kernel, types)
        for kernel, types in wanted
        if types not in kernel.overloads and not cache.is_stored(kernel, types)
    ]


def first_missing_kernel(action: Callable[[], object]) -> list[cache.Missing]:
    """Run `action` until it would have to compile."""
    token = cache.compiling_forbidden.set(True)
    try:
        action()
    except cache.Missing as missing:
        return [missing]
    finally:
        cache.compiling_forbidden.reset(token)
    return []


class Compilers(ExitStack):
    """No child outlives the `with` block, nor this process, however that ends."""

    def __init__(self, kernels: Iterable[cache.Missing], at_once: int) -> None:
        super().__init__()
        self._waiting = deque(kernels if sys.executable and cache.is_writable() else ())
        self._at_once = at_once
        self._children: list[subprocess.Popen[bytes]] = []
        self._turns: int | None = None
        if os.name == "posix":
            with suppress(OSError):
                self._turns = self.enter_context(tempfile.TemporaryFile()).fileno()  # noqa: SIM115

    def advance(self) -> bool:
        """Start what there is room for. Says whether any is still at work."""
        busy = sum(child.poll() is None for child in self._children)
        while self._waiting and busy < self._at_once:
            busy += 1
            with event.trigger_event(COMPILING_EVENT), suppress(OSError):
                self._start(self._waiting.popleft())
        return bool(busy)

    def _start(self, missing: cache.Missing) -> None:
        function = missing.kernel.py_func
        order = pickle.dumps((cache.FOLDERS, self._turns, function.__module__, function.__name__, missing.types))
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import compile_ordered; compile_ordered()"],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            pass_fds=[] if self._turns is None else [self._turns],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._children.append(child)
        self.callback(child.communicate)
        self.callback(child.kill)
        assert child.stdin is not None
        child.stdin.write(order)
        child.stdin.flush()


def compile_ordered() -> None:
    """A child's whole life. Its input stays open after the order, until the parent is gone."""
    gc.set_threshold(200_000)  # compiling makes many objects that stay
    cache.FOLDERS[:], cache.turns.descriptor, module, name, types = pickle.load(sys.stdin.buffer)
    threading.Thread(target=lambda: os._exit(len(os.read(0, 1))), daemon=True).start()
    try:
        getattr(importlib.import_module(module), name).compile(types)
    finally:
        os._exit(0)
