"""How large a model would be, before it is built."""

import numpy as np

from ..problem.arrays import owner_of_entry
from ..problem.project import FlatProject
from .discount import curves, segments_each
from .interruptions import parts_needed
from .orders import MOST_PAIRS
from .scope import Scope

_SECONDS_EACH = 6e-5
_LARGEST = 1_000_000  # a few gigabytes inside the solver


def size_of(project: FlatProject, scope: Scope) -> float:
    """In modes of a plain project, or what takes as long to build."""
    modes = scope.modes & scope.routes[project.problem.routes.of_node[project.node_of_mode]]
    size, node = float(modes.sum()), project.node_of_mode
    if not project.rules:
        return size
    size += len(project.links.lag) / 4 + 2 * sum(min(count, 6) for count in parts_needed(project, scope).values())
    if "calendars" in project.rules:
        of_mode, lists = project.mode_calendars
        for number, closed in enumerate(lists[1:], 1):
            users = node[modes & (of_mode == number)]
            met = np.searchsorted(closed[:, 0], scope.latest[users]) - np.searchsorted(
                closed[:, 1], scope.earliest[users]
            )
            size += float(met.clip(0).sum()) / 2 + 3 * len(users)
    holders = owner_of_entry(project.demands.first)
    for resource in project.setups:
        size += len(np.unique(node[holders[(project.demands.resource == resource) & modes[holders]]])) ** 2 / 3
    if "discount" in project.rules:
        size += (
            curves(project) * np.minimum(scope.latest - scope.earliest, segments_each(project, scope)).clip(0).mean()
        )
    if "orders" in project.rules:
        users = node[owner_of_entry(project.orders.first)]
        for material in np.flatnonzero(project.orders.order_cost):
            count = len(np.unique(users[project.orders.material == material]))
            size += count**2 if count**2 <= MOST_PAIRS else 16 * count
    return size


def worth_building(project: FlatProject, scope: Scope, seconds_left: float) -> bool:
    """The solver needs at least as long again to read it."""
    size = size_of(project, scope)
    return size <= _LARGEST and size * _SECONDS_EACH * (2 if project.rules else 1) <= seconds_left
