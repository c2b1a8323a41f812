"""The paper's kind of link, called plain: finish-to-start within one list, with no negative lag and no cycle."""

from __future__ import annotations

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TYPE_CHECKING

from ..errors import InputError, quoted

if TYPE_CHECKING:
    from .instance import Activity


def plain_order(network: Sequence[Activity]) -> list[tuple[Activity, dict[str, float]]]:
    """One list's activities, each with the lags of its plain predecessors and after them.

    Links into work that has begun do not bind. A cycle of finish-to-start links is refused if it takes time;
    if it need not, one of its links is left out as not plain.
    """
    position = {activity.id: index for index, activity in enumerate(network)}
    lags: dict[str, dict[str, float]] = {}
    in_order = True
    for index, activity in enumerate(network):
        own = lags[activity.id] = {}
        for link in () if activity.actual else activity.after:
            if link.type == "FS" and link.lag >= 0 and link.id in position:
                own[link.id] = max(link.lag, own.get(link.id, 0))
                in_order &= position[link.id] < index
    while not in_order:
        try:
            return [(network[position[name]], lags[name]) for name in TopologicalSorter(lags).static_order()]
        except CycleError as error:
            cycle = error.args[1]
        if any(lags[after][before] or _takes_time(network[position[before]]) for before, after in pairwise(cycle)):
            shown = cycle if len(cycle) <= 21 else [*cycle[:10], f"({len(cycle) - 20} more)", *cycle[-10:]]
            raise InputError(f"activity {quoted(cycle[0])}: the predecessors form a cycle: {' -> '.join(shown)}")
        del lags[cycle[1]][cycle[0]]
    return [(activity, lags[activity.id]) for activity in network]


def _takes_time(activity: Activity) -> bool:
    if activity.modes:
        return activity.actual is None and all(mode.duration for mode in activity.modes)
    return all(any(map(_takes_time, route.activities)) for route in activity.routes)
