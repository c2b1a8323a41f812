"""The cheapest deliveries for uses at given times: Wagner and Whitin's programme, in linear time.

A delivery arrives just as its first use starts, since waiting lowers both its present value and its holding cost.
"""

from typing import NamedTuple

import numpy as np

from ..jit import Array, inline


class Lots(NamedTuple):
    """One entry for each use, in order of time."""

    fixed: Array  # the cost of a delivery at that time
    each: Array  # and of each unit in it, less what holding it until then would have cost; this never rises
    amount: Array
    opener: Array  # the answer: the use at whose time this one's material arrives
    slopes: Array  # of the hull's lines
    intercepts: Array
    owners: Array


def make_lots(size: int) -> Lots:
    fixed, each, amount = np.zeros((3, size))
    slopes, intercepts = np.zeros((2, size + 1))
    return Lots(fixed, each, amount, np.zeros(size, np.int64), slopes, intercepts, np.zeros(size + 1, np.int64))


@inline
def cheapest_lots(lots: Lots, first: int, end: int) -> float:
    """Each possible last delivery is a line in the amount used so far, and the cheapest lie on a convex hull."""
    slopes, intercepts, owners = lots.slopes, lots.intercepts, lots.owners
    low = high = 1
    cost = used = 0.0
    for use in range(first, end):
        slope = lots.each[use]
        intercept = cost + lots.fixed[use] - slope * used
        if high == low or slope < slopes[np.uint32(high - 1)] or intercept <= intercepts[np.uint32(high - 1)]:
            while high - low > 1:
                older, newer = np.uint32(high - 2), np.uint32(high - 1)
                rise, fall = intercept - intercepts[older], slopes[older] - slope
                if rise * (slopes[older] - slopes[newer]) > (intercepts[newer] - intercepts[older]) * fall:
                    break
                high -= 1
            slopes[np.uint32(high)], intercepts[np.uint32(high)], owners[np.uint32(high)] = slope, intercept, use
            high += 1
        used += lots.amount[use]
        cost = intercepts[np.uint32(low)] + slopes[np.uint32(low)] * used
        while low + 1 < high and intercepts[np.uint32(low + 1)] + slopes[np.uint32(low + 1)] * used <= cost:
            low += 1
            cost = intercepts[np.uint32(low)] + slopes[np.uint32(low)] * used
        lots.opener[use] = owners[np.uint32(low)]
    opener = np.int64(end)
    for use in range(np.int64(end) - 1, np.int64(first) - 1, -1):
        opener = lots.opener[use] if use < opener else opener
        lots.opener[use] = opener
    return cost
