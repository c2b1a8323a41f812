"""The paper's model (Eqs. 1-12), solved by CP-SAT."""

import math
from contextlib import closing
from typing import Annotated, Any

from ..bounds.starts import first_plan
from ..chromosome.encoding import individual_of
from ..cp.cycle_structures import refutations
from ..cp.model import NodeModel
from ..cp.narrowing import ROUGH_SEGMENTS, hinted_model, is_long_to_discount, scope_around
from ..cp.open_model import ExactModel
from ..cp.size import worth_building
from ..cp.solving import CpRun
from ..errors import InputError
from ..model.instance import Instance
from ..problem.project import FlatProject
from ..search.search import Search
from ..search.settings import described
from ..search.traits import Traits

_FULL_PORTFOLIO = 8  # CP-SAT's stronger searches join only from this many workers
_POLL_SECONDS = 0.05
_REFUTING_SHARE = 0.2
_SMALL = 60  # nodes; CP-SAT finds a first schedule for so few sooner than the decoder is loaded
_EVALUATIONS_PER_EFFORT = 20_000


def _own_project(instance: Instance, model: ExactModel | None, **others: Any) -> FlatProject | None:
    if model is not None and (not isinstance(model, ExactModel) or model.instance != instance):
        raise InputError("exact: the setting model must be an ExactModel of this instance")
    return None if model is None else model.project


@Traits(uses_threads=True, one_machine=True, calls=(), project=_own_project)
def exact(
    search: Search,
    *,
    threads: Annotated[int, described("CP-SAT's workers; 0 chooses by the project and the cores", ge=0)] = 0,
    model: Annotated[Any, described("an ExactModel with your own constraints (Python only)")] = None,
) -> None:
    """The exact model, which proves an optimum or returns its best schedule and bound."""
    if search.incumbent.own_fitness:
        raise InputError("exact minimises the total cost, and cannot use a registered evaluate")
    search.stop_at_proof, budget = True, search.budget.criteria.evaluations
    if model is None and search.project.rules and needs_decoder(search.project):
        _decode_first_plan(search)  # its cost narrows the horizon, and so the model
    refute_cycles(search)
    finished = False
    phases = [(*phase, False) for phase in ([(threads, math.inf)] if threads else _phases(search))]
    if model is None and is_long_to_discount(search.project):  # only once that is solved does precision matter
        phases = [(phases[0][0], math.inf, True), (phases[0][0], math.inf, False)]
    for workers, seconds, rough in phases:
        if search.stopped_by or search.incumbent.settled or search.budget.exhausted():
            break
        if (built := _model_so_far(search, rough) if model is None else model.node_model) is None:
            break
        run = CpRun(
            built,
            workers=workers,
            seed=search.rng.getrandbits(31),
            seconds=min(seconds, search.seconds_left),
            effort=max(1.0, budget / _EVALUATIONS_PER_EFFORT) if budget else math.inf,
        )
        with closing(run.watched(_POLL_SECONDS)) as looks:
            for _ in looks:  # each is a generation, once there is a schedule
                _collect(search, run, own_model=model is not None)
                if search.budget.exhausted() or (search.incumbent.feasible and not search.next_generation()):
                    break
        _collect(search, run, own_model=model is not None)
        if run.overflowed and model is not None:
            raise InputError("exact: the model's numbers overflow the solver; give a shorter horizon or fewer decimals")
        finished = run.solved or run.overflowed
        if run.solved != rough or run.overflowed:
            break
    if model is None:
        _decode_first_plan(search)
    if not search.stopped_by:
        search.stopped_by = search.reason_to_stop() or (
            "algorithm" if finished else "evaluations" if budget else "time_limit"
        )
        search.next_generation()


def needs_decoder(project: FlatProject) -> bool:
    """If not, `exact` decodes only when CP-SAT has found nothing."""
    return not project.rules or project.nodes.count > _SMALL


def _phases(search: Search) -> list[tuple[int, float]]:
    """Workers and seconds. Two prove small projects soonest. With costs, eight then pay even on two cores."""
    if search.budget.criteria.evaluations is not None:
        return [(2, math.inf)]
    if search.workers >= _FULL_PORTFOLIO or not search.project.problem.modes.cost.any():
        return [(max(search.workers, 2), math.inf)]
    if search.project.rules and search.project.nodes.count <= _SMALL:
        return [(2, max(5.0, min(30.0, search.seconds_left / 2))), (_FULL_PORTFOLIO, math.inf)]
    return [(2, min(2.0, max(1.0, search.seconds_left / 4))), (_FULL_PORTFOLIO, math.inf)]


def refute_cycles(search: Search) -> None:
    """While no schedule is known, a short look for lags that overload a resource."""
    budget, reserve = search.budget, search.seconds_left * (1 - _REFUTING_SHARE)

    def enough() -> bool:
        return bool(budget.exhausted()) or (not budget.repeatable and search.seconds_left < reserve)

    for run, cause in () if search.incumbent.feasible else refutations(search.project):
        run.run_until(enough)
        if run.bound == math.inf:
            search.declare_infeasible(cause)
        if search.incumbent.settled or enough():
            return


def _model_so_far(search: Search, rough: bool) -> NodeModel | None:
    project, incumbent = search.project, search.incumbent
    scope = scope_around(project, search.prices, incumbent.plan() if incumbent.feasible else None, incumbent.cost)
    scope = scope._replace(segments=ROUGH_SEGMENTS) if rough else scope
    return hinted_model(project, scope) if worth_building(project, scope, search.seconds_left) else None


def _collect(search: Search, run: CpRun, *, own_model: bool) -> None:
    if (plan := run.new_plan()) is not None:
        search.offer(plan, decode=not search.project.rules)
    if own_model and run.bound == math.inf:
        search.declare_infeasible("the model has no solution with the added constraints")
    search.incumbent.raise_bound(run.bound)


def _decode_first_plan(search: Search) -> None:
    """On a large project CP-SAT may find nothing in time. The relaxation's choices then still give a schedule."""
    if not search.incumbent.found and not search.incumbent.settled:
        encoding, prices = search.project, search.prices
        search.evaluate([individual_of(encoding, first_plan(encoding, prices.mode_regret, prices.route_regret))])
