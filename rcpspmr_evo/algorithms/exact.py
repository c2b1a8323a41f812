"""The paper's model (Eqs. 1-12), solved by CP-SAT."""

import math
from contextlib import closing
from typing import Annotated, Any

from ..bounds.minima import NO_SCHEDULE
from ..bounds.starts import first_plan
from ..chromosome.encoding import individual_of
from ..cp.model import NodeModel
from ..cp.narrowing import model_around
from ..cp.open_model import ExactModel
from ..cp.solving import CpRun
from ..errors import InputError
from ..problem.plan import Plan
from ..scheduling.results import checked_plan, tightened
from ..search.search import Search
from ..search.settings import described

_FULL_PORTFOLIO = 8  # CP-SAT's stronger searches join only from this many workers
_POLL_SECONDS = 0.05
_SECONDS_TO_BUILD_A_MODE = 6e-5
_EVALUATIONS_PER_EFFORT = 20_000


def exact(
    search: Search,
    *,
    threads: Annotated[int, described("CP-SAT's workers; 0 chooses by the project and the cores", ge=0)] = 0,
    model: Annotated[Any, described("an ExactModel with your own constraints (Python only)")] = None,
) -> None:
    """The exact model, which proves an optimum or returns its best schedule and bound."""
    if search._own_fitness:
        raise InputError("exact minimises the total cost, and cannot use a registered evaluate")
    search._stop_at_proof, budget = True, search._limits.evaluations
    if model is not None:
        _switch_to(search, model)
    for workers, seconds in [(threads, math.inf)] if threads else _phases(search):
        too_large = _SECONDS_TO_BUILD_A_MODE * search._encoding.efficient.sum() > search.seconds_left
        if too_large or search._stopped_by or search._proved() or search._causes or search._out_of_budget():
            break
        run = CpRun(
            _model_so_far(search) if model is None else model._model,
            workers=workers,
            seed=search.rng.getrandbits(31),
            seconds=min(seconds, search.seconds_left),
            effort=max(1.0, budget / _EVALUATIONS_PER_EFFORT) if budget else math.inf,
        )
        with closing(run.watched(_POLL_SECONDS)) as looks:
            for _ in looks:  # each is a generation, once there is a schedule
                _collect(search, run, own_model=model is not None)
                if search._out_of_budget() or (search._record.feasible and not search.next_generation()):
                    break
        _collect(search, run, own_model=model is not None)
    if model is None:
        _fall_back(search)
    if not search._stopped_by:
        search._stopped_by = search._reason_to_stop() or ("evaluations" if budget else "time_limit")
        search.next_generation()


exact.uses_threads = True  # type: ignore[attr-defined]
exact.one_machine = True  # type: ignore[attr-defined]


def _phases(search: Search) -> list[tuple[int, float]]:
    """Workers and seconds. Two prove small projects soonest. With costs, eight then pay even on two cores."""
    if search._limits.evaluations is not None:
        return [(2, math.inf)]
    if search.workers >= _FULL_PORTFOLIO or not search._encoding.problem.modes.cost.any():
        return [(max(search.workers, 2), math.inf)]
    return [(2, min(2.0, max(1.0, search.seconds_left / 4))), (_FULL_PORTFOLIO, math.inf)]


def _model_so_far(search: Search) -> NodeModel:
    best, record = search.best, search._record
    plan = search._evaluator.plan(best) if best is not None and record.feasible else None
    return model_around(search._encoding, search._prices, plan, record.best_units)


def _switch_to(search: Search, model: ExactModel) -> None:
    """What was found or stored so far knows nothing of the user's constraints, and only the bound stays."""
    if not isinstance(model, ExactModel) or model.instance != search.instance:
        raise InputError("exact: the setting model must be an ExactModel of this instance")
    record = search._record
    record.best, record.feasible, record.history = None, False, []
    record.bound_units = int(record.bound_units * search._encoding.money / model._encoding.money)
    search._encoding = model._encoding


def _collect(search: Search, run: CpRun, *, own_model: bool) -> None:
    if (plan := run.new_plan()) is not None and own_model:
        _keep_as_it_is(search, plan)
    elif plan is not None:
        search._adopt(individual_of(search._encoding, plan))
    if run.bound < math.inf:
        search._raise_bound(int(run.bound))
    else:
        search._causes = ["the model has no solution with the added constraints" if own_model else NO_SCHEDULE]


def _fall_back(search: Search) -> None:
    """On a large project CP-SAT may find nothing in time. The relaxation's choices then still give a schedule."""
    if search.best is None and not search._causes:
        encoding, prices = search._encoding, search._prices
        search.evaluate([individual_of(encoding, first_plan(encoding, prices.mode_regret, prices.route_regret))])


def _keep_as_it_is(search: Search, plan: Plan) -> None:
    """The decoder would move activities forward, perhaps against the user's constraints."""
    encoding, record = search._encoding, search._record
    search._plan = plan = tightened(encoding, plan)
    modes = encoding.problem.modes
    makespan = (plan.start + modes.duration[plan.mode])[plan.order].max()
    units = float(modes.cost[plan.mode[plan.order]].sum() + encoding.problem.overhead * makespan)
    if not record.feasible or units < record.best_units:
        record.feasible, record.best_units, record.improved_in = True, units, record.generation
        search._note_improvement(checked_plan(encoding, plan).total_cost or 0)
