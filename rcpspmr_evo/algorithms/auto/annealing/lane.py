"""The lane for disjunctive instances: routes compete in short anneals, and the winners get long ones."""

import random
from collections.abc import Generator

import numpy as np

from ....bounds.starts import cheapest_in_groups, chosen_routes, first_plan, picks_of, priced_plan
from ....chromosome.encoding import individual_of
from ....jit import Array
from ....problem.plan import Plan
from ....problem.project import FlatProject
from ....scheduling.gaps import resource_of_mode
from ....search.lanes import KernelCall, Lane, LaneContext, LaneStep, order_only
from .state import AnnealingState

KNOWN_RULES = frozenset({"crossing"})

_STEP_WORK = 2_000_000
_TRIAL_SWEEPS = 500
_RACE_SHARE = 0.3
_LARGEST_RACE = 260  # nodes that take place
_LIKELY_REGRET = 0.3  # of the overhead for a mean duration
_WIDE_RUNS = 0.2
_REHEATS = (0.0, 0.4)  # a run starts afresh, or from part of the way down


def suits(project: FlatProject) -> bool:
    """It only leans toward deadlines, and overlooks shared resources. A few of those may pay in a larger project."""
    if not project.problem.overhead or len(project.problem.stocks.limit):
        return False
    exclusive = resource_of_mode(project.demands) < len(project.demands.capacity)
    holding = np.count_nonzero(np.diff(project.demands.first))
    return suffices(project) or bool(len(project.nodes.fixed) > 60 and exclusive.sum() >= 0.8 * holding)


def suffices(project: FlatProject) -> bool:
    return project.disjunctive and not project.constrained


def kernel_calls(project: FlatProject, plan: Plan) -> list[KernelCall]:
    return [AnnealingState(project, plan, project.efficient, 0).kernel_call(1)]


def lane(context: LaneContext, rng: random.Random, *, race: bool) -> Lane:
    start, until = context.best, 1.0
    # A trial changes a route or two, which in a large project is lost in its noise.
    if (
        race
        and context.project.nodes.flexible
        and len(start.order) <= _LARGEST_RACE
        and _sweeps_until(context, until) > 40 * _TRIAL_SWEEPS
    ):
        start = yield from _race_routes(context, rng, context.progress + _RACE_SHARE * (until - context.progress))
    longest = full_length(start)
    if _sweeps_until(context, until) < longest:  # one run would take it all, and have little to show meanwhile
        yield from anneal(context, rng, start, until=context.progress + 0.1 * (until - context.progress))
        yield from anneal(context, rng, context.best, until=until)
        return
    start_from = 0.0
    while True:
        last = _sweeps_until(context, until) < 1.5 * longest
        length = {"until": until} if last else {"sweeps": longest}
        heat, widely = 2.5 ** rng.uniform(-0.5, 1), rng.random() < _WIDE_RUNS
        yield from anneal(context, rng, start, heat=heat, begin=start_from, widely=widely, **length)
        if last:
            return
        start, start_from = context.best, rng.choice(_REHEATS)


def full_length(plan: Plan) -> int:
    """Beyond this many sweeps, several runs do better than one."""
    return max(_TRIAL_SWEEPS, int(0.7 * len(plan.order) ** 2))


def _sweeps_until(context: LaneContext, until: float) -> float:
    return context.work_left * (until - context.progress) / max(1 - context.progress, 1e-3) / len(context.best.order)


def opening(context: LaneContext, rng: random.Random) -> Lane:
    """With the routes that the prices favour: a raw plan with other routes may be cheaper, but will not stay so."""
    priced = first_plan(context.project, context.mode_guide, context.route_guide)
    plan = context.best if np.array_equal(priced.chosen, context.best.chosen) else priced
    yield from anneal(context, rng, plan, sweeps=min(_TRIAL_SWEEPS, 20 + 200_000 // len(plan.order)))


def _race_routes(context: LaneContext, rng: random.Random, until: float) -> Generator[LaneStep, None, Plan]:
    """Local search over the routes by trial anneals, and then longer and longer ones for the best few."""
    encoding, halfway = context.project, (context.progress + until) / 2
    picks = picks_of(encoding, context.best.chosen)
    tried = {context.best.chosen.tobytes(): (yield from anneal(context, rng, context.best, sweeps=_TRIAL_SWEEPS))}
    repeats = 0
    while context.progress < halfway and repeats < 50:
        chosen = chosen_routes(encoding, _other_picks(context, rng, picks))
        repeats = repeats + 1 if chosen.tobytes() in tried else 0
        if not repeats:
            plan = priced_plan(encoding, context.mode_guide, chosen)
            tried[chosen.tobytes()] = yield from anneal(context, rng, plan, sweeps=_TRIAL_SWEEPS)
            picks = picks_of(encoding, min(tried.values(), key=_cost)[1].chosen)
    field = sorted(tried.values(), key=_cost)[:8]
    while len(field) > 1:
        share = (until - context.progress) / (len(field).bit_length() - 1) / len(field)
        for index, (cost, plan) in enumerate(field):
            again = yield from anneal(context, rng, plan, until=context.progress + share)
            field[index] = min((cost, plan), again, key=_cost)
        field = sorted(field, key=_cost)[: len(field) // 2]
    return field[0][1]


def _cost(entry: tuple[int, Plan]) -> int:
    return entry[0]


def _other_picks(context: LaneContext, rng: random.Random, picks: Array) -> Array:
    """Redraw the routes of a few flexible activities, the likelier the less regret they carry."""
    regret, first = context.route_guide, context.project.problem.routes.first
    noise = np.random.default_rng(rng.getrandbits(64)).gumbel(size=len(regret))
    slack = min(context.best_cost, 2 * context.prices.bound + 1) - context.prices.bound
    drawn = cheapest_in_groups(regret - noise * max(slack, 1) / len(picks) ** 0.5, first)
    changed = picks.copy()
    different = np.flatnonzero(drawn != picks).tolist()
    for flexible in rng.sample(different, min(len(different), rng.choice((1, 1, 2)))):
        changed[flexible] = drawn[flexible]
    return changed


def _most_regret(context: LaneContext, plan: Plan, widely: bool) -> float:
    """No mode with more than the gap can pay. Where modes have costs, few near it do, and sweeps are faster without."""
    problem, gap = context.project.problem, max(context.best_cost - context.prices.bound, 0)
    if widely or context.project.rules or not problem.modes.cost.any():
        return gap
    return min(gap, _LIKELY_REGRET * problem.overhead * problem.modes.duration[plan.mode[plan.order]].mean())


def anneal(
    context: LaneContext,
    rng: random.Random,
    plan: Plan,
    *,
    sweeps: int = 0,
    until: float = 0.0,
    heat: float = 1.0,
    begin: float = 0.0,
    widely: bool = False,
    like: FlatProject | None = None,
) -> Generator[LaneStep, None, tuple[int, Plan]]:
    """Cool over a number of sweeps, or else until a point of the budget. Returns the best cost and plan.

    Given a project `like` the real one, it anneals that, and offers nothing.
    """
    allowed = context.prices.mode_regret <= _most_regret(context, plan, widely)
    decoded = context.evaluator.plan(individual_of(context.project, plan))
    state = AnnealingState(like or context.project, decoded, allowed, rng.getrandbits(64))
    began, done, cooled, whole = context.progress, 0, 0.0, _sweeps_until(context, until)
    offered = context.best_cost
    while True:
        pairs = max(1, min(_STEP_WORK // state.size // 2, context.quota // 2 - 1))
        if sweeps:
            pairs = min(pairs, (sweeps - done + 1) // 2)
            ahead = (done + 2 * pairs) / sweeps
        else:
            pairs = max(1, min(pairs, int(whole / 2) + 1))
            ahead = min(
                1.0,
                max(cooled, (context.progress - began) / max(until - began, 1e-9)) + 2 * pairs / max(whole, 1),
            )
        state.cool(begin + (1 - begin) * cooled, begin + (1 - begin) * ahead, pairs, heat)
        done, cooled = done + 2 * pairs, ahead
        better = like is None and state.best_cost < min(offered, context.best_cost)
        offered = min(offered, state.best_cost)
        yield LaneStep("anneal", 2 * pairs + (done == 2 * pairs), order_only(state.best_plan()) if better else None)
        if cooled >= 1:
            return state.best_cost, state.best_plan()
