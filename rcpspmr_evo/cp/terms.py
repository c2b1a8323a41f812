"""The pieces that the rules' constraints are written in."""

from typing import Any, NamedTuple


class Moment(NamedTuple):
    """A time in the model, and the range that it stays in."""

    at: Any
    low: int
    high: int


class Stretch(NamedTuple):
    """A time in which an activity holds its resources: all of it, or one of its parts."""

    start: Moment
    size: Any
    end: Moment
    present: Any


class Flow(NamedTuple):
    """What is paid at a moment, in money units."""

    amount: float = 0
    per_tick: float = 0  # from time 0 until then
    due: int = 0
    late: float = 0
    early: float = 0
