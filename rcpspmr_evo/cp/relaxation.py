"""A lower bound that any result can be judged against."""

import math
import time
from fractions import Fraction
from itertools import chain

from ..bounds.infeasibility import plain_infeasibility
from ..bounds.quick_bound import quick_bound
from ..model.instance import Instance
from ..model.numbers import plain
from ..problem.project import FlatProject
from .cases import case_bounds
from .concurrent_sets import concurrent_set_bounds
from .model import NodeModel
from .narrowing import narrowed_scope
from .solving import CpRun

LARGEST_RELAXATION = 6000  # modes; beyond it, whole numbers add next to nothing to the prices' bound


def lower_bound(instance: Instance, *, time_limit: float = 2.0) -> float:
    """No schedule costs less. Infinite if the project is found to have no schedule at all.

    It solves the relaxation that picks routes and modes with the makespan at least every resource's load
    and every path: first with prices, then, as far as `time_limit` allows, in whole numbers. It also counts
    the work between two activities and, with shared resources, which activities can run together.
    It holds under all rules.
    """
    project = FlatProject(instance)
    if plain_infeasibility(project):
        return math.inf
    quick_bound(project, lambda: True)  # compiles
    until = time.monotonic() + time_limit
    bound, prices = quick_bound(project, lambda: time.monotonic() > until)
    scope = narrowed_scope(project, prices, math.inf)
    by_cases = case_bounds(project, scope, lambda: time.monotonic() > until)
    stronger = chain(by_cases, concurrent_set_bounds(project, scope))
    for value in stronger if time.monotonic() < until else ():
        bound = max(bound, value)
        if time.monotonic() > until - time_limit / 4:
            break
    if bound < math.inf and project.efficient.sum() <= LARGEST_RELAXATION and time.monotonic() < until:
        model = NodeModel(project, scope, sequencing=False)
        run = CpRun(model, workers=1, seed=0, seconds=until - time.monotonic())
        run.parameters.linearization_level = 2
        run.run()
        bound = max(bound, run.bound)
    return math.inf if bound == math.inf else plain(Fraction(bound) * project.money)
