"""Finding the modes that no optimal schedule needs."""

import numpy as np

from ..jit import Array, inline, kernel
from .arrays import Demands, Problem


def stand_ins(problem: Problem, demands: Demands) -> Array:
    stand_in = np.arange(len(problem.modes.cost))
    _point_to_rivals(problem, demands, stand_in)
    while (stand_in != stand_in[stand_in]).any():
        stand_in = stand_in[stand_in]
    return stand_in


@kernel
def _point_to_rivals(problem: Problem, demands: Demands, stand_in: Array) -> None:
    modes, stocks = problem.modes, problem.stocks
    for node in range(len(modes.first) - 1):
        for mode in range(modes.first[node], modes.first[node + 1]):
            for rival in range(modes.first[node], modes.first[node + 1]):
                if (
                    rival != mode
                    and stand_in[rival] == rival
                    and modes.duration[rival] <= modes.duration[mode]
                    and modes.cost[rival] <= modes.cost[mode]
                    and _needs_no_more(demands.first, demands.resource, demands.units, rival, mode)
                    and _needs_no_more(stocks.first, stocks.material, stocks.amount, rival, mode)
                ):
                    stand_in[mode] = rival
                    break


@inline
def _needs_no_more(first: Array, item: Array, amount: Array, rival: int, mode: int) -> bool:
    for entry in range(first[rival], first[rival + 1]):
        covered = False
        for other in range(first[mode], first[mode + 1]):
            covered |= item[other] == item[entry] and amount[other] >= amount[entry]
        if not covered:
            return False
    return True
