"""The bound that every search starts with. It needs no solver."""

import math
from collections.abc import Callable

import numpy as np

from ..problem.project import FlatProject
from .linear import LinearCost, linear_cost, load_lines
from .minima import least_total, minima_of
from .prices import Prices, find_prices


def quick_bound(project: FlatProject, enough: Callable[[], bool]) -> tuple[float, Prices]:
    """In money units, for a project in which `plain_infeasibility` finds nothing."""
    minima = minima_of(project)
    lines, makespan = load_lines(project, minima), float(minima.makespan)
    load = least_total(project, project.problem.modes.duration) / max(1, int(project.demands.capacity.sum()))
    guess = max(makespan, load)
    if "discount" in project.rules:  # its overhead is bounded by a chord from the least makespan
        time_alone = LinearCost(np.zeros(len(project.modes)), 1.0, 0.0)
        makespan = max(makespan, find_prices(project, minima, time_alone, lines, guess, enough).bound)
    prices = find_prices(project, minima, linear_cost(project, minima, makespan), lines, guess, enough)
    apart = prices.timeless + prices.overhead * makespan
    bound = max(prices.bound, apart - 1e-13 * (abs(prices.timeless) + prices.overhead * abs(makespan)))
    whole = "discount" not in project.rules and (project.exact_money or not project.rules)
    return (math.ceil(bound) if whole else bound), prices
