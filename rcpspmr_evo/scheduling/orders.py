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
    intercept: Array
    hull: Array


def make_lots(size: int) -> Lots:
    fixed, each, amount, intercept = np.zeros((4, size))
    return Lots(fixed, each, amount, np.zeros(size, np.int64), intercept, np.zeros(size, np.int64))


@inline
def cheapest_lots(lots: Lots, first: int, end: int) -> float:
    """Each possible last delivery is a line in the amount used so far, and the cheapest lie on a convex hull."""
    each, intercept, hull = lots.each, lots.intercept, lots.hull
    low = high = first
    cost = used = 0.0
    for use in range(first, end):
        intercept[use] = cost + lots.fixed[use] - each[use] * used
        if high == low or each[use] < each[hull[high - 1]] or intercept[use] <= intercept[hull[high - 1]]:
            while high - low > 1:
                older, newer = hull[high - 2], hull[high - 1]
                rise, fall = intercept[use] - intercept[older], each[older] - each[use]
                if rise * (each[older] - each[newer]) > (intercept[newer] - intercept[older]) * fall:
                    break
                high -= 1
            hull[high] = use
            high += 1
        used += lots.amount[use]
        cost = intercept[hull[low]] + each[hull[low]] * used
        while low + 1 < high and intercept[hull[low + 1]] + each[hull[low + 1]] * used <= cost:
            low += 1
            cost = intercept[hull[low]] + each[hull[low]] * used
        lots.opener[use] = hull[low]
    opener = end
    for use in range(end - 1, first - 1, -1):
        opener = lots.opener[use] if use < opener else opener
        lots.opener[use] = opener
    return cost
