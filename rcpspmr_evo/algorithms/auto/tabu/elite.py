"""The schedules that path relinking draws on. They must lie far apart at first, and less so as the budget runs out."""

import random
import threading

import numpy as np

from ....jit import Array
from .shop import Schedule

_SPREAD = 0.4  # the least distance at first, as a share of that between the first members


class Elite:
    """Lanes may share one, unless the search must be repeatable."""

    def __init__(self, size: int) -> None:
        self.size, self.members = size, list[Schedule]()
        self._first_spread, self._lock = 0.0, threading.Lock()

    def add(self, schedule: Schedule, spent: float) -> None:
        """The worse of two that are too close leaves, or else the worst. `spent` is the share of the budget."""
        with self._lock:
            members = sorted([schedule, *self.members], key=lambda member: member.makespan)
            if len(members) > self.size:
                nearest = [
                    min(distance(one, better) for better in members[:rank]) for rank, one in enumerate(members) if rank
                ]
                self._first_spread = self._first_spread or float(np.mean(nearest))
                crowded = min(nearest) <= _SPREAD * self._first_spread * (1 - spent)
                del members[1 + nearest.index(min(nearest)) if crowded else -1]
            self.members = members


def distance(one: Schedule, other: Schedule) -> int:
    return int(np.where(one.option == other.option, np.abs(one.rank - other.rank), 2).sum())


def between(one: Schedule, other: Schedule, rng: random.Random) -> tuple[Array, Array]:
    """Options and priorities from about half way. A mean of start times keeps every order that both have."""
    share, times = rng.uniform(0.3, 0.7), []
    for parent in (one, other):
        lateness = rng.random()
        times.append((1 - lateness) * parent.earliest + lateness * parent.latest)
    drawn = np.random.default_rng(rng.getrandbits(64)).random(len(one.option))
    return np.where(drawn < share, one.option, other.option), share * times[0] + (1 - share) * times[1]
