"""Turning errors and signals into short messages and exit statuses."""

import functools
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Any

import typer

from ..errors import InputError, RunError
from ..search import signals
from .options import BAD_INPUT, FAILED, INTERRUPTED, TERMINATED

_terminations: list[int] = []


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        # A shell starts background jobs with Ctrl-C ignored, but `kill -INT` should still work.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, _on_termination)
        warnings.showwarning = lambda message, *where, **more: print(f"note: {message}", file=sys.stderr)
        try:
            command(**arguments)
        except (InputError, RunError) as error:
            print(f"error: {error}", file=sys.stderr)
            raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAILED) from None
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
            raise typer.Exit(TERMINATED if _terminations else INTERRUPTED) from None

    return run


def _on_termination(number: int, frame: Any) -> None:
    _terminations.append(number)
    if not signals.passing_on:  # a search that passes SIGTERM on has a result that must still be saved
        raise KeyboardInterrupt
