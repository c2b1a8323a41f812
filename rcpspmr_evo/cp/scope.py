"""Which schedules a model holds."""

import math
from typing import NamedTuple

import numpy as np

from ..bounds.minima import least_releases
from ..bounds.time_lags import TimeLags
from ..jit import Array
from ..problem.links import Links
from ..problem.plan import Plan
from ..problem.project import FlatProject


class Scope(NamedTuple):
    modes: Array  # masks of what may be chosen
    routes: Array
    horizon: int
    earliest: Array  # by node, if it takes place: its start
    latest: Array  # and its finish
    complete_below: float = math.inf
    """If any schedule costs less than this, an optimal one is in the scope. No bound may go higher."""
    around: Plan | None = None  # a schedule that any cap on the model's size must leave in
    held: Array | None = None  # by node: whether it keeps its place in the order of `around`
    order: Links | None = None  # further links, which see to that
    segments: int = 20_000  # for all present values together; with fewer, the bound is lower
    idle_time: bool = False  # whether to add those redundant constraints


def scope_of(project: FlatProject, modes: Array, routes: Array, horizon: int) -> Scope:
    """The solver finds the time windows itself, but under the wider rules the model's size depends on them."""
    earliest, latest = least_releases(project), np.minimum(project.problem.dates.deadline, horizon)
    if project.rules:
        lags = TimeLags(project, modes, routes)
        earliest, latest = lags.earliest(earliest)[0].clip(max=horizon + 1), lags.latest(latest)[1]
    return Scope(modes, routes, horizon, earliest, np.maximum(latest, earliest - 1))


def whole_scope(project: FlatProject, horizon: int) -> Scope:
    return scope_of(project, np.ones(len(project.modes), bool), np.ones(len(project.nodes.routes), bool), horizon)
