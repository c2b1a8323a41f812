"""What kernels ask of resources. The timeline's type picks the code, so only one kind gets compiled."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from ..jit import INLINE_OPTIONS
from ..problem.project import FlatProject
from . import crews, gaps, profiles

Timelines = gaps.Gaps | profiles.Profiles | crews.Crews

_MODULE_OF = {gaps.Gaps: gaps, profiles.Profiles: profiles, crews.Crews: crews}
_MANY_CREWS = 12


def make_timelines(project: FlatProject) -> Timelines:
    if project.disjunctive:
        return gaps.make_gaps(project.problem.modes, project.demands)
    is_crew = crews.crews_among(project.demands)
    if is_crew.sum() >= _MANY_CREWS and project.nodes.count >= 25 * _MANY_CREWS:
        return crews.make_crews(project.problem.modes, project.demands, is_crew)
    return profiles.make_profiles(project.demands)


def _by_timeline_type(declared: Callable[..., Any]) -> Any:
    def choose(lines: Any, *arguments: Any) -> Any:
        return getattr(_MODULE_OF[lines.instance_class], declared.__name__)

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
