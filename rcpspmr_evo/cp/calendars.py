"""Closed periods. An activity that pauses for them is one interval, whose length depends on its start."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import Domain

from ..jit import Array

if TYPE_CHECKING:
    from .model import NodeModel


class Span(NamedTuple):
    """One length that a mode can have from start to finish, and the starts that give it, unless any does."""

    literal: Any
    length: int
    starts: Domain | None = None


def spans(model: NodeModel, node: int, earliest: int, latest: int) -> list[Span]:
    """Exactly one is true if the node takes place."""
    project, found = model.project, []
    for mode in model.modes_of[node]:
        work, literal = model.durations[mode], model.mode[mode]
        closed = np.zeros((0, 2), np.int64)
        if "calendars" in project.rules and project.most_parts[node] == 1:
            of_mode, lists = project.mode_calendars
            closed = within(lists[of_mode[mode]], earliest, latest)
        if not len(closed):
            found.append(Span(literal, work))
            continue
        starts = starts_by_length(closed, work, earliest, latest)
        lengths = [length for length in starts if length == work or project.nodes.fixed[node].interrupt == "breaks"]
        for length, choice in model.one_of(lengths, literal).items():
            found.append(Span(choice, length, Domain.from_flat_intervals(starts[length])))
    return found


def within(periods: Array, low: int, high: int) -> Array:
    return periods[np.searchsorted(periods[:, 1], low, "right") : np.searchsorted(periods[:, 0], high)]


def starts_by_length(closed: Array, work: int, earliest: int, latest: int) -> dict[int, list[int]]:
    """For each time from start to finish, the ranges of starts that give it, as a flat list of first and last."""
    ends = np.concatenate([[earliest], closed.ravel(), [latest]]).clip(earliest, latest)
    opens, worked = ends[::2], np.append(0, np.cumsum(ends[1::2] - ends[::2]))
    # Counted in working time, the length changes only where the first or the last tick passes a closed period.
    cuts = np.unique(np.concatenate([worked, worked - work + 1]).clip(0, max(0, worked[-1] - work + 1)))

    def clock(ticks: Array) -> Array:
        period = np.searchsorted(worked, ticks, "right") - 1
        return opens[period] + ticks - worked[period]

    first = clock(cuts[:-1])
    lengths, last = clock(cuts[:-1] + work - 1) + 1 - first, first + np.diff(cuts) - 1
    ranges = np.stack([first, last], axis=1)
    return {length: ranges[lengths == length].ravel().tolist() for length in np.unique(lengths).tolist()}
