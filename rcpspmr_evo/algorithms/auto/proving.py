"""CP-SAT's part in `auto`: it looks for a proof, and then takes turns with a lane on large neighbourhoods."""

import math
import random
from collections.abc import Iterator
from contextlib import closing
from itertools import islice

from ...bounds import energy
from ...cp.cases import case_bounds
from ...cp.concurrent_sets import concurrent_set_bounds
from ...cp.narrowing import ROUGH_SEGMENTS, hinted_model, is_long_to_discount, scope_around
from ...cp.neighbourhood import most_nodes
from ...cp.scope import Scope
from ...cp.size import size_of
from ...cp.solving import CpRun
from ...scheduling.results import faults_of, plan_cost
from ...search.lanes import Lane, LaneContext, LaneStep
from .by_cases import ProofByCases
from .large_neighbourhoods import large_neighbourhoods

_WORK_PER_EFFORT = 2e7
_LARGEST_PROOF = 2500  # modes, or what is as large
_LARGEST_WITHOUT_A_SCHEDULE = 40_000
_CHOICES = frozenset({"crossing", "requires"})
_MOST_BOUND_STEPS = 2000
_SMALL = 40  # nodes that take place
_TURN = 0.05  # of the budget


def with_cp_sat(context: LaneContext, lanes: list[Lane], rng: random.Random, workers: int) -> list[Lane]:
    """The last lane shares its time. The others may join it in a proof by cases, whose pace is not repeatable."""
    threads, rng = 1 if context.repeatable else min(workers, 2), random.Random(rng.getrandbits(64))
    project = context.project
    if context.repeatable or not (energy.suits(project) and project.disjunctive and not project.constrained):
        return [*lanes[:-1], _shared(context, lanes[-1], rng, threads, len(lanes))]
    proof = ProofByCases(context, _scope(context))
    others = [proof.joined_by(lane, random.Random(rng.getrandbits(64))) for lane in lanes[:-1]]
    return [*others, _leading(context, proof, lanes[-1], rng, threads, len(lanes))]


def _leading(
    context: LaneContext, proof: ProofByCases, lane: Lane, rng: random.Random, threads: int, lanes: int
) -> Lane:
    """The whole model does better where the order matters most, or where many choices of routes cost the same."""
    with closing(lane):
        yield from proof.lane(rng)
        if proof.is_given_up:
            yield from _proving(context, rng, context.progress + _proof_share(context, lanes), threads)
        yield from lane


def _shared(context: LaneContext, lane: Lane, rng: random.Random, threads: int, lanes: int) -> Lane:
    project = context.project
    with closing(lane):
        if not _feasible(context):
            yield from _proving(context, rng, 1.0 if lanes > 1 else 0.5, threads, until_feasible=True)
        yield from _bounding(context)
        yield from _proving(context, rng, context.progress + _proof_share(context, lanes), threads)
        if project.rules - _CHOICES and len(context.best.order) <= most_nodes(project):
            while not _feasible(context):
                yield from _turn(context, lane, _TURN)
            yield from _in_turns(context, large_neighbourhoods(context, rng), lane)
        yield from lane


def _feasible(context: LaneContext) -> bool:
    return not context.project.constrained or not faults_of(context.project, context.best)


def _scope(context: LaneContext) -> Scope:
    """Another thread may replace the best schedule meanwhile, so its cost is worked out here."""
    project, best = context.project, context.best
    if project.constrained and faults_of(project, best):
        return scope_around(project, context.prices, None, math.inf)
    return scope_around(project, context.prices, best, plan_cost(project, best))


def _bounding(context: LaneContext) -> Lane:
    """With routes there are many programmes of concurrent sets to solve, and far more to gain."""
    project, scope = context.project, _scope(context)
    for name, bounds, share in (
        ("cases", case_bounds(project, scope, context.stopping), 0.1),
        ("concurrent sets", concurrent_set_bounds(project, scope), 0.5 if project.nodes.flexible else 0.1),
    ):
        end = context.progress + share
        for bound in islice(bounds, _MOST_BOUND_STEPS):
            yield LaneStep(name, bound=bound)
            if context.progress >= end or context.stopping():
                break


def _only_sequencing(context: LaneContext) -> bool:
    """A larger makespan problem: other lanes find better schedules there, and CP-SAT refutes short ones."""
    project = context.project
    has_budgets = project.problem.modes.cost.any() or len(project.problem.stocks.limit)
    return len(context.best.order) > 65 and project.rules <= _CHOICES and not has_budgets


def _proof_share(context: LaneContext, lanes: int) -> float:
    """The smaller the project, the sooner the other lanes have done what they can."""
    size = len(context.best.order)
    share = 1.0 if size <= _SMALL else 0.5 if size <= 130 else 0.25
    if _only_sequencing(context):
        share = 0.2
    elif context.project.rules - _CHOICES:
        share = 0.6 if size <= _SMALL else 0.15
    elif size > _SMALL and context.project.problem.modes.cost.any():
        share = 0.25
    return share if lanes > 1 else share / 2


def _proving(
    context: LaneContext, rng: random.Random, until: float, threads: int, *, until_feasible: bool = False
) -> Lane:
    project, cost, scope = context.project, context.best_cost, _scope(context)
    if is_long_to_discount(project) and (until_feasible or size_of(project, scope) > 8 * ROUGH_SEGMENTS):
        scope = scope._replace(segments=ROUGH_SEGMENTS)
    small = len(context.best.order) <= _SMALL
    if size_of(project, scope) > (_LARGEST_WITHOUT_A_SCHEDULE if until_feasible or small else _LARGEST_PROOF):
        return
    effort = max(1.0 if until_feasible else 0.1, context.work_left * (until - context.progress) / _WORK_PER_EFFORT)
    effort = effort if context.repeatable else math.inf
    refuting = _only_sequencing(context) and not until_feasible
    run = CpRun(
        hinted_model(project, scope), workers=1 if refuting else threads, seed=rng.getrandbits(31), effort=effort
    )
    if refuting:
        run.parameters.use_objective_lb_search, run.parameters.linearization_level = True, 0
    run.parameters.stop_after_first_solution = until_feasible
    with closing(run.watched(0.02)) as looks:
        for _ in looks:
            if not context.repeatable:  # what the solver has found by a given moment is not repeatable
                yield LaneStep("cp-sat", 0, run.new_plan(), run.bound)
                if context.progress >= until or (until_feasible and context.best_cost < cost and _feasible(context)):
                    break
                cost = context.best_cost
            if context.stopping():
                break
    yield LaneStep("cp-sat", 0, run.new_plan(), run.bound)


def _in_turns(context: LaneContext, neighbourhoods: Lane, other: Lane) -> Lane:
    """After each turn of the neighbourhoods without a success, the other lane's turn gets longer."""
    with closing(neighbourhoods):
        failures = 0
        while True:
            failures += 1
            for step in _turn(context, neighbourhoods, _TURN):
                failures *= step.plan is None
                yield step
            yield from _turn(context, other, _TURN * max(failures - 1, 0) / 2)


def _turn(context: LaneContext, lane: Lane, share: float) -> Iterator[LaneStep]:
    end = context.progress + share
    while share:
        yield next(lane)
        if context.progress >= end:
            return
