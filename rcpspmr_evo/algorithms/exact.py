"""The paper's model (Eqs. 1-12), solved by CP-SAT."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Annotated, Any

from ..encoding.evaluator import Plan
from ..encoding.translate import checked_plan, individual_of, tightened
from ..errors import InputError
from ..exact.least import NO_SCHEDULE
from ..exact.narrowing import narrowed_model, with_efficient_modes
from ..exact.open_model import ExactModel
from ..exact.solving import CpRun
from ..improve.starts import first_plan
from ..search.search import Search
from ..search.settings import described

_LEAST_WORKERS = 8  # CP-SAT's stronger searches join only from here, and pay even on two cores
_POLL_SECONDS = 0.05
_SECONDS_TO_BUILD_A_MODE = 6e-5
_EVALUATIONS_PER_EFFORT = 20_000


def exact(
    search: Search,
    *,
    threads: Annotated[int, described("CP-SAT's workers; 0 takes the run's workers, but at least 8", ge=0)] = 0,
    model: Annotated[Any, described("an ExactModel with your own constraints (Python only)")] = None,
) -> None:
    """The exact model, which proves an optimum or returns its best schedule and bound."""
    if search._own_fitness:
        raise InputError("exact minimises the total cost, and cannot use a registered evaluate")
    if model is not None and (not isinstance(model, ExactModel) or model.instance != search.instance):
        raise InputError("exact: the setting model must be an ExactModel of this instance")
    search._stop_at_proof = True
    encoding, record = search._encoding, search._record
    if model is not None:
        # What was found or stored so far knows nothing of the user's constraints.
        record.best, record.feasible, record.history = None, False, []
        search._encoding, record.bound_units = (
            model._encoding,
            int(record.bound_units * encoding.money / model._encoding.money),
        )
        node_model = model._model
    else:
        if search._proved() or _SECONDS_TO_BUILD_A_MODE * encoding.efficient.sum() > search.seconds_left:
            search._stopped_by = "proof" if search._proved() else "time_limit"
            _fall_back(search)
            return
        node_model = narrowed_model(encoding, search._prices, record.best_units if record.feasible else math.inf)
        if search.best is not None and record.feasible:
            node_model.hint(with_efficient_modes(encoding, search._evaluator.plan(search.best)))

    budget = search._limits.evaluations
    run = CpRun(
        node_model,
        workers=threads or (_LEAST_WORKERS if budget else max(search.workers, _LEAST_WORKERS)),
        seed=search.rng.getrandbits(31),
        seconds=search.seconds_left,
        effort=max(1.0, budget / _EVALUATIONS_PER_EFFORT) if budget else math.inf,
    )
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(run.run)
        try:
            # A generation is one look at the solver. It begins to count with the first schedule.
            while not wait([solving], _POLL_SECONDS).done:
                _collect(search, run, own_model=model is not None)
                if search._out_of_budget() or (record.feasible and not search.next_generation()):
                    break
        finally:
            while not solving.done():
                run.stop()
                wait([solving], 0.01)
    solving.result()
    _collect(search, run, own_model=model is not None)
    if model is None:
        _fall_back(search)
    if not search._stopped_by:
        search._stopped_by = (
            search._reason_to_stop() or search._out_of_budget() or ("evaluations" if budget else "time_limit")
        )
        search.next_generation()


exact.uses_threads = True  # type: ignore[attr-defined]
exact.one_machine = True  # type: ignore[attr-defined]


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
