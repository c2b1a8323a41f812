"""Work that has begun. Its node has one mode, as long as from its start to its finish, and starts at its release."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..model.instance import Activity, Instance
from .calendars import open_parts, union
from .grid import NO_TIME, TimeGrid


class Begun(NamedTuple):
    parts: list[tuple[int, int]]  # when it is worked on
    holdings: list[tuple[int, int]]  # when it holds its resources, if they are open
    demands: dict[int, int]  # by resource


def flat_actual(
    instance: Instance, activity: Activity, grid: TimeGrid, closed: Sequence[Array], number: Mapping[str, int]
) -> Begun:
    """`number` gives each resource's place in `closed`."""
    assert activity.actual is not None
    start, finish = (
        grid.ticks(instance.morning(activity.actual.start)),
        grid.ticks(instance.evening(activity.actual.finish)),
    )
    takes_time = grid.time(finish - start) > NO_TIME
    demands = {number[name]: units for name, units in activity.actual_modes[0].demands.items() if takes_time}
    parts = [(start, finish)]
    if activity.actual.parts:
        parts = [(grid.ticks(opens), grid.ticks(closes)) for opens, closes in activity.actual.parts]
    elif activity.interrupt != "never" and demands:
        parts = open_parts(start, finish, union(closed[resource] for resource in demands))
    return Begun(parts, parts if activity.interrupt == "any" else [(start, finish)], demands)


def really_held(begun: Begun, closed: Array) -> list[tuple[int, int]]:
    """When it holds a resource that is `closed` at times: while it is worked on, and in pauses while that is open."""
    if begun.holdings == begun.parts:
        return begun.parts
    (start, finish), reopens = begun.holdings[0], np.append(0, closed[:, 1])
    opened = np.clip(np.stack([reopens, np.append(closed[:, 0], finish)], axis=1), start, finish)
    return [(opens, closes) for opens, closes in union([opened, np.array(begun.parts, np.int64)]).tolist()]


def peak_of(holdings: Sequence[tuple[int, int, int]]) -> int:
    """The highest load of rows of start, finish and units."""
    changes: Counter[int] = Counter()
    for start, finish, units in holdings:
        changes[start] += units
        changes[finish] -= units
    load = peak = 0
    for _, units in sorted(changes.items()):
        load += units
        peak = max(peak, load)
    return peak
