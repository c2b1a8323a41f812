"""What a plan decides beyond routes, modes and order, where the earliest start may be impossible or dear.

Each decision is a pair of small whole numbers, and (0, 0) always means "as early as possible, with no limit":

- for each fixed activity, its timing and an amount;
- for each resource with an investment, how far below its capacity the load is kept;
- with orders, how eagerly deliveries are joined when activities are moved.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..jit import Array

if TYPE_CHECKING:
    from .project import FlatProject

EARLIEST, DELAYED, IN_TURN, AIMED, WHOLE, PAUSED = range(6)
"""Timings: after a wait of the amount; not before the activity placed last; toward its due date; in one stretch
although it may split; or with a pause of the amount after its first unit of work."""

BATCHING = (1.0, 0.0, 2.0, 4.0, 100.0)
"""Factors on the order cost."""

_AMOUNTS = 12
_MOST_VALUES = 64
_TIMED = frozenset({"links", "interruptions", "setups", "due_dates", "investment", "orders", "discount"})


class Decisions(NamedTuple):
    values: Array  # two rows: how many values each number of each decision can take
    timings: Array  # the timing that each value stands for; the larger the project, the more are EARLIEST
    timed: int  # how many decisions are timings: none, or one for each fixed activity
    wait: int  # the ticks in one step of an amount
    limited: Array  # the resources whose limits come next
    highest: Array  # the most load that each can get
    limit_step: Array


def decisions_of(project: FlatProject) -> Decisions:
    rules, demands, durations = project.rules, project.demands, project.problem.modes.duration
    timed = len(project.nodes.fixed) if rules & _TIMED else 0
    special = [DELAYED, DELAYED, IN_TURN]
    special += [AIMED] * ("due_dates" in rules) + [WHOLE, PAUSED] * ("interruptions" in rules)
    timings = [EARLIEST] * (min(max(timed, 2 * len(special)), _MOST_VALUES) - len(special)) + special
    day = max(1, project.grid.ticks(1))
    wait = max(1, int(durations.sum() / max(1, np.count_nonzero(durations)) / 4))
    limited = np.flatnonzero([resource.investment for resource in project.instance.resources])
    needed = np.bincount(demands.resource, demands.units, len(demands.capacity)) + project.least_peak
    highest = np.minimum(demands.capacity, needed)[limited].astype(np.int64)
    spans = np.maximum(highest - 1, 0)
    limit_step = spans // _MOST_VALUES + 1
    values = [(len(timings), _AMOUNTS)] * timed + [(count, 1) for count in spans // limit_step + 1]
    values += [(len(BATCHING), 1)] * ("orders" in rules)
    return Decisions(
        np.array(values, np.int64).reshape(-1, 2).T.copy(),
        np.array(timings, np.int64),
        timed,
        wait // day * day or wait,
        limited,
        highest,
        limit_step,
    )
