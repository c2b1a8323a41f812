"""The bound that every search starts with. It needs no solver."""

import math
from collections.abc import Callable

from ..encoding.flatten import Encoding
from .least import least_makespan, least_total
from .prices import Prices, find_prices


def quick_bound(encoding: Encoding, enough: Callable[[], bool]) -> tuple[int, Prices]:
    """In money units."""
    problem, path = encoding.problem, least_makespan(encoding)
    load = least_total(encoding, problem.modes.duration) / max(1, int(encoding.demands.capacity.sum()))
    prices = find_prices(encoding, float(max(path, load)), enough)
    apart = int(least_total(encoding, problem.modes.cost)) + problem.overhead * path
    # The margin covers the rounding of weights that should add up to exactly 1.
    return max(apart, math.ceil(prices.bound * (1 - 1e-7))), prices
