"""The bound that every search starts with. It needs no solver."""

import math
from collections.abc import Callable

from ..problem.project import FlatProject
from .minima import least_makespan, least_total
from .prices import Prices, find_prices


def quick_bound(project: FlatProject, enough: Callable[[], bool]) -> tuple[int, Prices]:
    """In money units."""
    problem, path = project.problem, least_makespan(project)
    load = least_total(project, problem.modes.duration) / max(1, int(project.demands.capacity.sum()))
    prices = find_prices(project, float(max(path, load)), enough)
    apart = int(least_total(project, problem.modes.cost)) + problem.overhead * path
    # The margin covers the rounding of weights that should add up to exactly 1.
    return max(apart, math.ceil(prices.bound * (1 - 1e-7))), prices
