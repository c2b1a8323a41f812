"""The least that time and money can come to, each on its own."""

from typing import NamedTuple

import numpy as np

from ..jit import Array
from ..problem.project import FlatProject
from .routes import possible_routes
from .time_lags import TimeLags

NO_SCHEDULE = "no schedule keeps all links, deadlines, stocks and capacities at once (proved by CP-SAT)"


class Minima(NamedTuple):
    """With unlimited resources. Times are by node, and hold if it takes place."""

    routes: Array  # whether each is possible
    sure: Array
    start: Array
    finish: Array
    tail: Array  # from its finish to the project's
    latest: Array  # finish, within the horizon
    makespan: int


def minima_of(project: FlatProject) -> Minima:
    routes, dates = possible_routes(project), project.problem.dates
    lags = TimeLags(project, np.ones(len(project.modes), bool), routes)
    start, finish = lags.earliest(least_releases(project))
    tail = -lags.latest(np.zeros(project.nodes.count, np.int64))[1]
    latest = project.horizon - tail
    if len(dates.dated):
        latest = lags.latest(np.minimum(dates.deadline, project.horizon))[1]
    return Minima(routes, lags.sure, start, finish, tail, latest, int((finish + tail)[lags.sure].max()))


def least_releases(project: FlatProject) -> Array:
    return np.minimum.reduceat(project.mode_release, project.mode_first[:-1])


def least_total(project: FlatProject, by_mode: Array, possible: Array | None = None) -> float:
    """The least sum of a quantity over all choices of modes and of `possible` routes."""
    routes = project.problem.routes
    by_node = np.minimum.reduceat(by_mode, project.problem.modes.first[:-1])
    totals = np.bincount(routes.of_node, by_node, int(routes.first[-1]))
    sums = (totals if possible is None else np.where(possible, totals, np.inf)).tolist()
    first, around = routes.first.tolist(), routes.of_node[routes.fixed_count :: 2].tolist()
    for flexible in reversed(range(len(around))):
        sums[around[flexible]] += min(sums[first[flexible] : first[flexible + 1]])
    return float(sums[0])
