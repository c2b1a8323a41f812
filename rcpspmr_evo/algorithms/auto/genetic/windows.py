"""Decomposition in time, after Debels and Vanhoucke: the activities of one window are a project of their own.

An activity that reaches out of the window keeps its mode, and may reach out as far again but no farther. So any
schedule of the window fits between what lies before it and, shifted, what lies after.
"""

import random

import numpy as np

from ....jit import Array
from ....problem.arrays import NO_DEADLINE, Dates, Routes, Stocks, arcs_from, indices, owner_of_entry
from ....problem.requires import Requirements
from .network import Choices, Network, choices_of, directions_of
from .population import Population, Schedule


class Window:
    def __init__(self, whole: Network, schedule: Schedule, slack: Array, count: int, rng: random.Random) -> None:
        """Around `count` activities in a row. The later ones use their `slack`, which gathers room in the middle."""
        order, last = schedule.order, len(schedule.order) - 1
        first = min(max(rng.randint(0, last) - count // 2, 0), max(last + 1 - count, 0))
        middle = schedule.start[order[min(first + count // 2, last)]]
        start = schedule.start + slack * (schedule.start + slack >= middle)
        finish, order = start + whole.duration[schedule.mode], order[np.argsort(start[order], kind="stable")]
        self._schedule = schedule._replace(order=order, start=start)
        opens = start[order[first]] - 1
        self._closes = closes = (
            max(start[order[first + count]], opens + 2) if first + count <= last else finish[order].max() + 1
        )
        inside, outside = np.zeros((2, len(start)), bool)
        inside[order] = (finish[order] > opens) & (start[order] < closes)
        outside[order] = ~inside[order]
        self._nodes = nodes = np.flatnonzero(inside)
        self._listed, number = inside[order], np.cumsum(inside) - 1

        arcs = whole.forward.arcs
        target, source, lag = owner_of_entry(arcs.first), arcs.node, arcs.lag
        earliest, latest = np.maximum(np.minimum(start, opens), whole.dates.release), np.maximum(finish, closes)
        entering, leaving = inside[target] & outside[source], inside[source] & outside[target]
        np.maximum.at(earliest, target[entering], finish[source[entering]] + lag[entering])
        np.minimum.at(latest, source[leaving], start[target[leaving]] - lag[leaving])
        self._origin = origin = earliest[nodes].min()
        self._length = latest[nodes].max() - origin
        release, tail, deadline = (
            earliest[nodes] - origin,
            self._length + origin - latest[nodes],
            whole.dates.deadline[nodes],
        )
        kept, dated = inside[source] & inside[target], deadline < NO_DEADLINE
        source, target, lag = number[source[kept]], number[target[kept]], lag[kept]
        into, out = arcs_from(target, source, lag, len(nodes)), arcs_from(source, target, lag, len(nodes))
        forward, backward = directions_of(into, out, release, tail)
        self.network = whole._replace(
            forward=forward,
            backward=backward,
            choices=_choices_within(whole.choices, schedule.mode, inside, (start >= opens) & (finish <= closes)),
            stocks=_stocks_left(whole.stocks, schedule.mode[outside]),
            dates=Dates(release, deadline - origin * dated, indices(np.flatnonzero(dated)), whole.dates.weight),
            routes=Routes(indices([1]), np.zeros(len(nodes), np.uint32), len(nodes)),
            requirements=Requirements(*(column[:0] for column in whole.requirements)),
        )
        self.founder = Schedule(
            number[order[self._listed]], schedule.mode[nodes], schedule.pick[:0], start[nodes] - origin
        )

    def joined(self, population: Population) -> Schedule:
        """The whole schedule, with the best of the window's population in it."""
        part, (order, mode, pick, start) = population.best(), (array.copy() for array in self._schedule)
        start[start >= self._closes] += max(0, population.makespan - self._length)
        start[self._nodes], mode[self._nodes] = part.start + self._origin, part.mode
        return Schedule(order, mode, pick, start)


def _choices_within(choices: Choices, mode: Array, inside: Array, free: Array) -> Choices:
    owner = owner_of_entry(choices.first)
    allowed = inside[owner] & (free[owner] | (choices.mode == mode[owner]))
    return choices_of(
        np.append(0, np.cumsum(np.bincount(owner[allowed], minlength=len(mode))[inside])), choices.mode[allowed]
    )


def _stocks_left(stocks: Stocks, modes: Array) -> Stocks:
    drawn, left = np.zeros(len(stocks.first) - 1, bool), stocks.limit.copy()
    drawn[modes] = True
    drawn = np.repeat(drawn, np.diff(stocks.first))
    np.subtract.at(left, stocks.material[drawn], stocks.amount[drawn])
    return stocks._replace(limit=left)
