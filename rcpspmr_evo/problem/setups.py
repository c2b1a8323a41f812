"""Set-ups, as a matrix over the families for each resource that has any."""

from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..model.instance import Resource
from .grid import TimeGrid
from .nodes import Nodes


class SetupTable(NamedTuple):
    """Rows are the family before, with a last one for the resource's first activity; columns the family after."""

    family: Array  # by node; 0 stands for none, and for any that the resource does not list
    time: Array
    cost: Array  # in the user's currency


def flat_setups(resource: Resource, nodes: Nodes, grid: TimeGrid) -> SetupTable:
    listed = dict.fromkeys(name for setup in resource.setups for name in (setup.from_, setup.to) if name is not None)
    number: dict[str | None, int] = {name: index for index, name in enumerate(listed, 1)}
    time, cost = (np.zeros((len(number) + 2, len(number) + 1), kind) for kind in (np.int64, float))
    for setup in resource.setups:
        pair = number.get(setup.from_, -1), number[setup.to]
        time[pair], cost[pair] = grid.ticks(setup.time), setup.cost
    family = np.zeros(nodes.count, np.uint32)
    family[: len(nodes.fixed)] = [number.get(activity.family, 0) for activity in nodes.fixed]
    return SetupTable(family, time, cost)
