"""Turning Ctrl-C and SIGTERM into an orderly stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

received: list[int] = []
"""The signals that have asked the running search to stop."""
passing_on = False
"""True while a finished search hands SIGTERM to the previous handler."""


@contextmanager
def stop_on_signals(has_result: Callable[[], bool]) -> Iterator[None]:
    """A second Ctrl-C, or one before there is a result to keep, raises `KeyboardInterrupt` as usual.

    SIGTERM is only put off: it goes on to the previous handler once the search has saved its state.
    """
    global passing_on
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def note(number: int, frame: Any) -> None:
        insistent = number == signal.SIGINT and number in received
        received.append(number)
        if insistent or not has_result():
            raise KeyboardInterrupt

    previous = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    previous = {number: old for number, old in previous.items() if old not in (signal.SIG_IGN, None)}
    for number in previous:
        signal.signal(number, note)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        terminated = signal.SIGTERM in received
        received.clear()
        if terminated:
            passing_on = True
            try:
                signal.raise_signal(signal.SIGTERM)
            finally:
                passing_on = False
