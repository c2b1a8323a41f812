"""The general search as a lane: it cools again and again, from its own best plan or a better one of another lane."""

import math
import random
import time
from functools import partial
from typing import Any

import numpy as np

from ....bounds.starts import picks_of
from ....jit import Array, random_stream, specialise
from ....problem.arrays import indices
from ....problem.decisions import IN_TURN
from ....problem.plan import Plan
from ....problem.project import FlatProject
from ....scheduling.calendars import seldom_fits
from ....scheduling.rules import make_scheduler
from ....scheduling.timetable import holdings_of, peaks_of, timetable_of
from ....search.lanes import Lane, LaneContext, LaneStep, order_only
from .chain import TALLY, Chain, run_chain
from .moves import Candidate, Moves

_STEP_WORK = 200_000  # in plain placements, like a lane's `work_left`
_PLACEMENT_SECONDS = 1.25e-7
_OPENING_SHARE, _REPAIR_SHARE = 0.03, 0.25
_STEPS_BETWEEN_OFFERS = 2000  # checking a plan takes as long as a few hundred
_HOT, _COLD = 0.4, 0.02  # as shares of a typical rise in cost
_STEPS_TO_MELT = 2000  # for each node; with fewer, a run starts colder


class GeneralSearch:
    def __init__(self, project: FlatProject, mode_guide: Array, seed: int) -> None:
        self._project, self._scheduler = project, make_scheduler(project)
        count, flexible = project.nodes.count, len(project.nodes.flexible)
        modes = np.flatnonzero(project.efficient)
        self._seldom_fits = seldom_fits(project)
        modes = modes[np.lexsort((mode_guide[modes], self._seldom_fits[modes], project.node_of_mode[modes]))]
        first = np.searchsorted(project.node_of_mode[modes], np.arange(count + 1))
        self._first_choice = modes[first[:-1]]
        special = int(np.count_nonzero(project.decisions.timings))
        moves = Moves(
            project.ordering, indices(first), indices(modes), special, random_stream(seed), np.zeros(count, bool)
        )
        current, trial, best = (
            Candidate(indices([0] * count), indices([0] * count), indices([0] * flexible), 0 * project.decisions.values)
            for _ in range(3)
        )
        suspects, order, listed, spare = np.zeros((4, count + 1), np.uint32)
        chosen = np.zeros(len(project.nodes.routes), np.uint8)
        self._chain = Chain(current, trial, best, np.zeros(1, TALLY), suspects, order, listed, chosen, spare)
        self.tally = self._chain.tally[0]
        self.tally["best_cost"] = self.tally["best_violation"] = math.inf
        self.tally["log_rise"] = math.log(project.problem.ceiling / count / 20 + 1)
        self.kernel_call = run_chain, (project.problem, self._scheduler, moves, self._chain, 1, 0.0, 0.0)
        self._kernel: Any = None
        self._price = 5.0

    @property
    def best(self) -> tuple[float, float]:
        return float(self.tally["best_violation"]), float(self.tally["best_cost"])

    def take_up(self, plan: Plan) -> None:
        """Try the plan in the two ways that come nearest to its times, and go on from the best so far."""
        project, trial, decisions = self._project, self._chain.trial, self._project.decisions
        order = _with_all_nodes(project, plan)
        fitting = np.where(self._seldom_fits[plan.mode], self._first_choice, plan.mode)
        limits, lowered = slice(decisions.timed, decisions.timed + len(decisions.limited)), 0
        if len(decisions.limited) and len(plan.start):
            peaks = peaks_of(project, holdings_of(project, timetable_of(project, plan)))
            lowered = (decisions.highest - list(peaks.values())) // decisions.limit_step
        for mode, in_turn in ((fitting, False), (plan.mode, bool(decisions.timed))):
            trial.order[:], trial.mode[:] = order, mode
            trial.picks[:], trial.decided[:] = picks_of(project, plan.chosen), 0
            trial.decided[0, : decisions.timed] = in_turn * decisions.timings.tolist().index(IN_TURN)
            trial.decided[0, limits] = np.clip(lowered, 0, decisions.values[0, limits] - 1)
            self._run(1, 0.0)
        self.return_to_best()

    def return_to_best(self) -> None:
        _assign(self._chain.current, self._chain.best)

    def walk(self, steps: int, heat: float) -> None:
        """A violation gets dearer while the chain is mostly infeasible, and cheaper while it is not."""
        _assign(self._chain.trial, self._chain.current)
        self.tally["feasible_steps"] = 0
        self._run(steps, heat)
        self._price = min(max(self._price * (1.3 if self.tally["feasible_steps"] < 0.4 * steps else 0.9), 0.1), 1e6)

    def best_plan(self) -> Plan:
        chain = self._chain
        held = Candidate(*(array.copy() for array in chain.current))
        _assign(chain.trial, chain.best)
        self._run(1, 0.0)
        _assign(chain.current, held)
        order = chain.order[: self.tally["count"]].copy()
        plan = Plan(order, chain.best.mode.copy(), chain.chosen.copy(), *self._scheduler.times())
        return order_only(plan) if self.best[0] else plan

    def _run(self, steps: int, heat: float) -> None:
        kernel, arguments = self.kernel_call
        self._kernel = self._kernel or partial(specialise(kernel, *arguments), *arguments[:4])
        rise = math.exp(self.tally["log_rise"])
        self._kernel(steps, heat * rise, rise * (1e6 if self.best[0] else self._price))


def general_search(
    context: LaneContext, rng: random.Random, *, rounds: float = math.inf, start: Plan | None = None
) -> Lane:
    """With `rounds`, it is a short opening of so many steps, and some more while it has no feasible plan.

    A `start` that is infeasible gets some time for its repair, before a feasible plan of another lane replaces it.
    """
    search = GeneralSearch(context.project, context.mode_guide, rng.getrandbits(64))
    nodes, seen, offered = len(context.best.order), math.inf, (math.inf, math.inf)
    length = done = heat = quiet = 0.0
    steps = 10
    work, until = 2.0 * nodes, context.progress + (_OPENING_SHARE if rounds < math.inf else math.inf)
    own_until = -math.inf
    if start is not None:
        search.take_up(start)
        own_until = context.progress + _REPAIR_SHARE
    while rounds > 0 and context.progress <= until:
        evaluations, affordable = 0, context.work_left / work
        if context.best_cost < seen and not (search.best[0] and context.progress < own_until):
            seen = context.best_cost
            if seen + 1e-9 * abs(seen) < context.evaluator.penalised(*search.best[::-1]):
                search.take_up(context.best)
                evaluations += 2
        if done >= length:
            done, length = 0, max(1.0, min(affordable, 100 * nodes**2 * 2 ** rng.uniform(-1, 1)))
            heat = _HOT * min(1.0, length / nodes / _STEPS_TO_MELT) * 2 ** rng.uniform(-1, 1) * (rounds == math.inf)
            search.return_to_best()
        steps = max(2, min(int(_STEP_WORK / work), context.quota - 4, int(length / 50) + 10, 2 * steps))
        began = time.perf_counter()
        search.walk(steps, heat * (_COLD / _HOT) ** (done / length))
        if not context.repeatable:  # repairs and retiming can make a step many times dearer
            work += 0.3 * ((time.perf_counter() - began) / steps / _PLACEMENT_SECONDS - work)
            length = min(length, done + max(affordable, 1))
        done, rounds = done + steps, rounds - (0.1 if search.best[0] else 1)
        quiet += steps
        is_first = offered[0] == math.inf or offered[0] > search.best[0] == 0
        is_due = is_first or rounds <= 0 or quiet >= min(_STEPS_BETWEEN_OFFERS, max(affordable / 3, nodes / 10))
        is_ahead = search.best < offered and context.evaluator.penalised(*search.best[::-1]) < context.best_cost
        plan = None
        if is_due and is_ahead:
            plan, offered, quiet = search.best_plan(), search.best, 0
        yield LaneStep("general search", evaluations + steps + (plan is not None), plan)


def _assign(target: Candidate, source: Candidate) -> None:
    for to, of in zip(target, source, strict=True):
        to[:] = of


def _with_all_nodes(project: FlatProject, plan: Plan) -> Array:
    """The plan's order as far as the links allow, with the routes that it leaves out after their start milestones."""
    ranks = np.full(project.nodes.count, -1)
    ranks[plan.order] = np.arange(len(plan.order))
    rank, (first, before, _) = ranks.tolist(), (array.tolist() for array in project.ordering.predecessors)
    for node in project.order.tolist():
        rank[node] = max([rank[node], *(rank[other] for other in before[first[node] : first[node + 1]])])
    return project.order[np.argsort(np.array(rank)[project.order], kind="stable")]
