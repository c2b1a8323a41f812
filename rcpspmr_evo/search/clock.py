"""Search time, which stands still while code is compiled or loaded."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class Clock(event.Listener):
    def __init__(self) -> None:
        self._origin = time.perf_counter()
        self._pauses = 0
        self._paused_at = 0.0
        self._thread = threading.get_ident()

    @property
    def seconds(self) -> float:
        return (self._paused_at if self._pauses else time.perf_counter()) - self._origin

    def advance(self, seconds: float) -> None:
        self._origin -= seconds

    @contextmanager
    def running(self) -> Iterator["Clock"]:
        with event.install_listener("numba:compiler_lock", self):
            yield self

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.on_start(None)
        try:
            yield
        finally:
            self.on_end(None)

    def on_start(self, event: Any) -> None:
        if threading.get_ident() == self._thread:
            if not self._pauses:
                self._paused_at = time.perf_counter()
            self._pauses += 1

    def on_end(self, event: Any) -> None:
        if threading.get_ident() == self._thread and self._pauses:
            if self._pauses == 1:
                self._origin += time.perf_counter() - self._paused_at
            self._pauses -= 1
