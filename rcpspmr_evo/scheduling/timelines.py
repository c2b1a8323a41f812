"""What kernels ask of resources. The timeline's type picks the code, so only one kind gets compiled."""

import sys
from collections.abc import Callable
from typing import Any

from numba.extending import overload

from ..jit import INLINE_OPTIONS
from ..problem.project import FlatProject
from . import crews, gaps, profiles, watermarks

Timelines = gaps.Gaps | profiles.Profiles | crews.Crews | watermarks.Watermarked

_LONG_SEARCHES = 2000  # from so many nodes on


def make_timelines(project: FlatProject) -> Timelines:
    modes, demands = project.problem.modes, project.demands
    if project.disjunctive:
        return gaps.make_gaps(modes, demands)
    packed, is_crew = profiles.make_profiles(demands), crews.crews_among(demands)
    apart = len(packed.full) > 1 and 2 * is_crew.sum() > len(is_crew)
    lines = crews.make_crews(modes, demands, is_crew) if apart else packed
    if project.nodes.count >= _LONG_SEARCHES:
        kinds = watermarks.kinds_of_demands(demands)
        if 10 * kinds.max() < project.nodes.count:
            return watermarks.watermarked(lines, modes, kinds)
    return lines


def _by_timeline_type(declared: Callable[..., Any]) -> Any:
    def choose(lines: Any, *arguments: Any) -> Any:
        return getattr(sys.modules[lines.instance_class.__module__], declared.__name__)

    choose.__wrapped__ = declared  # type: ignore[attr-defined]
    overload(declared, jit_options=INLINE_OPTIONS, strict=False)(choose)
    return declared


@_by_timeline_type
def clear(lines: Timelines) -> None:
    """Free all resources."""


@_by_timeline_type
def earliest_fit(lines: Timelines, mode: int, ready: int, duration: int) -> Any:
    """The first moment from `ready` at which the mode's resources are free for long enough."""


@_by_timeline_type
def place(lines: Timelines, mode: int, ready: int, duration: int) -> Any:
    """Book the mode's resources at their earliest fit, and return that start."""
