"""Activities that may stop and go on at any whole-numbered time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..problem.project import FlatProject
from .calendars import within
from .scope import Scope
from .terms import Moment, Stretch

if TYPE_CHECKING:
    from .model import NodeModel

_MOST_PARTS = 600
_MOST_PARTS_WITH_SETUPS = 150
_SPARE_PARTS = 2


def parts_needed(project: FlatProject, scope: Scope) -> dict[int, int]:
    """By node that may split: the most parts that it can have."""
    if "interruptions" not in project.rules:
        return {}
    day, work = (
        project.grid.ticks(1),
        np.maximum.reduceat(project.problem.modes.duration * scope.modes, project.mode_first[:-1]),
    )
    splitting = (project.most_parts > 1) & scope.routes[project.problem.routes.of_node]
    # The first and the last part may be as short as a tick.
    return {
        node: max(1, min(int(work[node]), (int(work[node]) - 2) // day + 2))
        for node in np.flatnonzero(splitting).tolist()
    }


def part_counts(model: NodeModel) -> dict[int, int]:
    """All that can be needed. If those are too many, enough to get round the closed periods, and a few more."""
    project, scope = model.project, model.scope
    counts = parts_needed(project, scope)
    if scope.held is None and sum(counts.values()) <= (_MOST_PARTS_WITH_SETUPS if project.setups else _MOST_PARTS):
        return counts
    for node, needed in counts.items():
        known = len(model.around.parts.get(node, [0])) if model.around else 1
        if scope.held is not None and scope.held[node]:
            counts[node] = known
        else:
            counts[node] = min(needed, max(known, _breaks_met(model, node) + 1) + _SPARE_PARTS)
        if counts[node] < needed:
            model.complete_below = -math.inf
    return counts


def split(model: NodeModel, node: int, count: int) -> list[Stretch]:
    """The parts in use come first. The others have no length, and lie at the finish."""
    cp, whole, day = model.cp, model.whole[node], model.project.grid.ticks(1)
    work = {mode: model.durations[mode] for mode in model.modes_of[node]}
    longest = max(work.values(), default=0)
    by_the_day = day == 1 and count >= longest  # parts of fixed length are far easier to reason about
    parts: list[Stretch] = []
    for number in range(count):
        start = model.new_moment(whole.start.low, whole.end.high) if number else whole.start
        end = model.new_moment(whole.start.low, whole.end.high)
        if by_the_day or not number:
            present = model.in_modes(node, [mode for mode, ticks in work.items() if ticks > number])
        else:
            present = cp.new_bool_var("")
            cp.add_implication(present, parts[-1].present)
        size = cp.new_int_var(0, 1 if by_the_day else longest, "")
        cp.add(size >= present)
        cp.add(size == 0).only_enforce_if(~present)
        cp.add(end.at == start.at + size)
        if number:
            cp.add(start.at >= parts[-1].end.at + (0 if by_the_day else day * present))
            cp.add(start.at == parts[-1].end.at).only_enforce_if(~present)
            for inner in (parts[-1].end, start) if day > 1 else ():
                _whole_numbered(model, inner, day, present)
        parts.append(Stretch(start, size, end, present))
    cp.add(whole.end.at == parts[-1].end.at)
    cp.add(sum(part.size for part in parts) == model.weighted(work))
    return parts


def hints(parts: Sequence[Stretch], stretches: Sequence[tuple[int, int]]) -> Iterator[tuple[Any, int]]:
    """Variables and their values."""
    if max(parts[0].size.proto.domain) == 1:
        stretches = [(tick, tick + 1) for start, end in stretches for tick in range(start, end)] or stretches
    for number, part in enumerate(parts):
        start, end = stretches[number] if number < len(stretches) else [stretches[-1][1]] * 2
        yield from ((part.start.at, start), (part.size, end - start), (part.end.at, end))


def worked(parts: Sequence[Stretch], values: Sequence[int]) -> list[tuple[int, int]]:
    """The parts in a solution, joined where they touch."""
    joined: list[tuple[int, int]] = []
    for part in parts:
        start, end = values[part.start.at.index], values[part.end.at.index]
        if joined and joined[-1][1] == start:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _whole_numbered(model: NodeModel, moment: Moment, day: int, condition: Any) -> None:
    days = model.new_moment(moment.low // day, moment.high // day)
    model.cp.add(moment.at == day * days.at).only_enforce_if(condition)


def _breaks_met(model: NodeModel, node: int) -> int:
    """The most closed periods that a mode of the node can meet if it works whenever it can."""
    project, most = model.project, 0
    for mode in range(project.mode_first[node], project.mode_first[node + 1]) if "calendars" in project.rules else ():
        of_mode, lists = project.mode_calendars
        closed = within(lists[of_mode[mode]], model.scope.earliest[node], model.scope.latest[node])
        worked_before = closed[:, 0] - np.append(0, np.cumsum(closed[:, 1] - closed[:, 0]))[:-1]
        met = np.searchsorted(worked_before, worked_before + model.durations[mode]) - np.arange(len(closed))
        most = max(most, int(met.max(initial=0)))
    return most
