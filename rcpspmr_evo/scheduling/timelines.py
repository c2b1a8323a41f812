"""What kernels ask of resources. The timeline's type picks the code, so only one kind gets compiled."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from ..jit import INLINE_OPTIONS, fill, later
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
        return _CODE[lines.instance_class][declared.__name__]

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


def _clear_marked(lines: watermarks.Watermarked) -> None:
    clear(lines.lines)
    fill(lines.marks, 0)


def _fit_marked(lines: watermarks.Watermarked, mode: int, ready: int, duration: int) -> int:
    return earliest_fit(lines.lines, mode, later(ready, watermarks.watermark(lines, mode)), duration)


def _place_marked(lines: watermarks.Watermarked, mode: int, ready: int, duration: int) -> int:
    mark = watermarks.watermark(lines, mode)
    start = place(lines.lines, mode, later(ready, mark), duration)
    if ready <= mark:
        watermarks.raise_watermarks(lines, mode, start)
    return start


_CODE: dict[type, dict[str, Any]] = {
    kind: {"clear": module.clear, "earliest_fit": module.earliest_fit, "place": module.place}
    for kind, module in ((gaps.Gaps, gaps), (profiles.Profiles, profiles), (crews.Crews, crews))
}
_CODE[watermarks.Watermarked] = {"clear": _clear_marked, "earliest_fit": _fit_marked, "place": _place_marked}
