"""Work that can be moved in time, around the periods in which its resources are closed."""

from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from ..jit import Array


class WorkClock:
    """Counts the ticks outside some closed periods."""

    def __init__(self, closed: Array | None = None) -> None:
        periods = [] if closed is None else closed.tolist()
        self._opens, self._closes = [begin for begin, _ in periods], [end for _, end in periods]
        self._lost = [0, *accumulate(end - begin for begin, end in periods)]
        self._worked = [begin - lost for begin, lost in zip(self._opens, self._lost, strict=False)]

    def worked(self, time: int) -> int:
        """The open ticks before a time."""
        period = bisect_right(self._opens, time)
        return time - self._lost[period] + (max(self._closes[period - 1] - time, 0) if period else 0)

    def time(self, tick: int) -> int:
        """When an open tick begins."""
        return tick + self._lost[bisect_right(self._worked, tick)]


class Piece(NamedTuple):
    """What moves as one: an activity, a part of a split one, a milestone, or a time of lower capacity."""

    node: int
    start: int
    finish: int
    work: int
    clock: WorkClock
    pauses: bool = False
    step: int = 1  # it moves by multiples of this; 0 if it cannot move

    def finish_from(self, start: int) -> int:
        if not self.pauses:
            return start + self.work
        return self.clock.time(self.clock.worked(start) + self.work - 1) + 1

    def earliest(self, bound: int, *, on_finish: bool = False) -> int:
        """The first start with which the start, or the finish, is no earlier than the bound."""
        clock = self.clock
        if not self.step:
            return self.start
        if self.pauses:
            return clock.time(clock.worked(bound - 1) - self.work + 1 if on_finish else clock.worked(bound))
        start = bound - self.work * on_finish
        while True:
            start += (self.start - start) % self.step
            if not self._closed_within(start):
                return start
            start = clock.time(clock.worked(start) + self.work - 1) + 1 - self.work

    def latest(self, bound: int, *, on_finish: bool = False) -> int:
        """The last start with which the start, or the finish, is no later than the bound."""
        clock = self.clock
        if not self.step:
            return self.start
        if self.pauses:
            return clock.time(clock.worked(bound) - self.work if on_finish else clock.worked(bound + 1) - 1)
        start = bound - self.work * on_finish
        while True:
            start -= (start - self.start) % self.step
            if not self._closed_within(start):
                return start
            start = clock.time(clock.worked(start + self.work) - self.work)

    def _closed_within(self, start: int) -> int:
        return self.work - self.clock.worked(start + self.work) + self.clock.worked(start)
