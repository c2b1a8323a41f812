"""The shared placement, or slots where those are faster. The timeline's type picks the code, so one gets compiled."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from ....jit import INLINE_OPTIONS
from ....problem.project import FlatProject
from ....scheduling import timelines as shared
from . import slots

Timelines = shared.Timelines | slots.Slots


def make_timelines(project: FlatProject) -> Timelines:
    return slots.make_slots(project) if slots.suit(project) else shared.make_timelines(project)


def _unless_slots(general: Callable[..., Any]) -> Any:
    def choose(lines: Any, *arguments: Any) -> Any:
        return getattr(slots, general.__name__) if lines.instance_class is slots.Slots else general

    choose.__wrapped__ = general  # type: ignore[attr-defined]
    overload(general, jit_options=INLINE_OPTIONS, strict=False)(choose)
    return general


@_unless_slots
def clear(lines: Timelines) -> None:
    shared.clear(lines)


@_unless_slots
def earliest_fit(lines: Timelines, mode: int, ready: int, duration: int) -> Any:
    return shared.earliest_fit(lines, mode, ready, duration)


@_unless_slots
def place(lines: Timelines, mode: int, ready: int, duration: int) -> Any:
    return shared.place(lines, mode, ready, duration)
