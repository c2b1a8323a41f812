"""Shorter schedules for a front, where the decoder lets a project run longer because that is cheaper in total."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

from ..chromosome.individual import Individual
from ..model.result import Solution
from ..problem.times import LATER_MAY_PAY
from ..toolbox import make_toolbox
from .search import Search

_MOST_DEADLINES = 32
_MOST_NODES = 4000  # over all deadlines, since the project is flattened again for each


def under_deadlines(search: Search, individuals: Sequence[Individual]) -> Iterator[Solution]:
    """For ever earlier deadlines, the schedule of least direct cost that the individuals give."""
    project = search.project
    if not project.rules & LATER_MAY_PAY or not (count := min(_MOST_DEADLINES, _MOST_NODES // project.nodes.count)):
        return
    outcomes = map(search.evaluator.measure, individuals)
    longest = int(max((makespan for _, makespan, violation in outcomes if not violation), default=0))
    step = max(1, math.ceil(longest / (count + 1)))
    for deadline in range(longest - step, 0, -step):
        toolbox = make_toolbox(dataclasses.replace(search.instance, deadline=project.grid.time(deadline)))
        measured = [(toolbox.measure(each), each) for each in individuals]
        if not (feasible := [(cost, each) for (_, cost, violation), each in measured if not violation]):
            return
        yield toolbox.decode(min(feasible, key=lambda entry: entry[0])[1])
