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


class Amount(NamedTuple):
    """Money, in the objective's units, and the range that it stays in."""

    value: Any
    least: int
    most: int
