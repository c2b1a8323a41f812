"""Closed periods: when work can start, and how they stretch it. A table of buckets finds one in constant time."""

from typing import Any, NamedTuple

import numpy as np

from ..jit import Array, few_rounds, inline, later
from ..problem.arrays import NO_DEADLINE, indices
from ..problem.project import FlatProject

_INDEX = np.dtype([("first", np.uint32), ("last", np.uint32), ("shift", np.int64)], align=True)


class Calendars(NamedTuple):
    of_mode: Array  # an `_INDEX` into the buckets
    bucket: Array  # the first period that is not over when the bucket begins
    closes: Array  # by period; each list ends in one that never comes
    reopens: Array


def make_calendars(project: FlatProject) -> Calendars:
    of_mode, lists = project.mode_calendars
    index, buckets, periods = np.zeros(len(lists), _INDEX), [], list[Array]()
    bucket_count = period_count = 0
    for number, closed in enumerate(lists):
        end = int(closed[-1, 1]) if len(closed) else 0
        shift = (end // (2 * len(closed) + 1)).bit_length()
        buckets.append(period_count + np.searchsorted(closed[:, 1], np.arange((end >> shift) + 2) << shift, "right"))
        periods += closed, np.full((1, 2), NO_DEADLINE)
        index[number] = bucket_count, len(buckets[-1]) - 1, shift
        bucket_count, period_count = bucket_count + len(buckets[-1]), period_count + len(closed) + 1
    closes, reopens = np.concatenate(periods).T
    return Calendars(index[of_mode], indices(np.concatenate(buckets)), closes.copy(), reopens.copy())


def seldom_fits(project: FlatProject) -> Array:
    """By mode: whether it could only be done by waiting for a rare opening."""
    return open_shares(project) < 0.1


def open_shares(project: FlatProject) -> Array:
    """By mode: the share of the time in which it can be worked on. Short runs are of no use if it cannot pause."""
    of_mode, lists = project.mode_calendars
    never = np.zeros(project.nodes.count, bool)
    never[: len(project.nodes.fixed)] = [activity.interrupt == "never" for activity in project.nodes.fixed]
    least = project.problem.modes.duration * never[project.node_of_mode]
    shares, end = np.ones(len(of_mode)), project.reach + 1
    for number, closed in enumerate(lists[1:], 1):
        runs = np.sort(np.diff(np.minimum(np.concatenate([[0], closed.ravel(), [end]]), end))[::2])
        modes = np.flatnonzero(of_mode == number)
        shares[modes] = np.append(np.cumsum(runs[::-1])[::-1], 0)[np.searchsorted(runs, least[modes])] / end
    return shares


@inline
def next_period(calendars: Calendars, mode: int, time: int) -> Any:
    """The first closed period that is not over at that time."""
    index = calendars.of_mode[mode]
    period = calendars.bucket[np.uint32(index.first + min(time >> index.shift, np.int64(index.last)))]
    while calendars.reopens[period] <= time:
        few_rounds()
        period = np.uint32(period + 1)
    return period


@inline
def stretch(calendars: Calendars, mode: int, ready: int, duration: int, pauses: bool) -> tuple[int, int]:
    """The earliest start and finish. Work that cannot pause waits for an open time that is long enough."""
    period = next_period(calendars, mode, ready)
    start, finish = ready, ready + duration
    while calendars.closes[period] < finish:
        few_rounds()
        closes, reopens = calendars.closes[period], calendars.reopens[period]
        if pauses and closes > start:
            finish += reopens - closes
        else:
            start, finish = reopens, reopens + duration
        period = np.uint32(period + 1)
    return start, finish


@inline
def start_to_finish_late(calendars: Calendars, mode: int, ready: int, duration: int, ready_finish: int) -> int:
    """The earliest start from which work that pauses lasts until `ready_finish`."""
    high = later(ready, ready_finish - duration)
    while ready < high:
        middle = (ready + high) >> 1
        if stretch(calendars, mode, middle, duration, True)[1] < ready_finish:
            ready = middle + 1
        else:
            high = middle
    return ready


@inline
def slack_before_a_break(calendars: Calendars, mode: int, start: int, finish: int) -> int:
    """How far work can move later and keep its length."""
    slack = calendars.closes[next_period(calendars, mode, finish - 1)] - finish
    pause = calendars.closes[next_period(calendars, mode, start)]
    return min(slack, pause - start - 1) if pause < finish else slack
