"""The lane in which CP-SAT looks for a proof, starting from the best schedule."""

import math
import random
from contextlib import closing

from ...cp.narrowing import hinted_model, scope_around
from ...cp.size import worth_building
from ...cp.solving import CpRun
from ...scheduling.results import faults_of
from ...search.lanes import Lane, LaneContext, LaneStep

_WORK_PER_EFFORT = 2e7


def proving(context: LaneContext, rng: random.Random, until: float, threads: int) -> Lane:
    project, best, cost = context.project, context.best, context.best_cost
    scope = scope_around(project, context.prices, best if not faults_of(project, best) else None, cost)
    if not worth_building(project, scope, max(1.0, context.work_left / _WORK_PER_EFFORT * 2)):
        return
    model = hinted_model(project, scope)
    effort = (
        max(0.1, context.work_left * (until - context.progress) / _WORK_PER_EFFORT) if context.repeatable else math.inf
    )
    run = CpRun(model, workers=threads, seed=rng.getrandbits(31), effort=effort)
    with closing(run.watched(0.02)) as looks:
        for _ in looks:
            if not context.repeatable:  # what the solver has found by a given moment is not repeatable
                yield LaneStep("cp-sat", 0, run.new_plan(), run.bound)
            if context.stopping() or (not context.repeatable and context.progress >= until):
                break
    yield LaneStep("cp-sat", 0, run.new_plan(), run.bound)
