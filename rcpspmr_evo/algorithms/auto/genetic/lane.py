"""The lane for shared resources: packing, a population that starts large and shrinks, and then windows of time."""

import math
import random
from collections.abc import Generator

import numpy as np

from ....bounds.starts import chosen_routes, picks_of
from ....problem.plan import Plan
from ....problem.project import FlatProject
from ....search.lanes import KernelCall, Lane, LaneContext, LaneStep, order_only
from . import packing
from .network import whole_network
from .population import Population, Schedule
from .slots import Slots
from .timelines import make_timelines
from .windows import Window

KNOWN_RULES = frozenset({"crossing", "requires"})

_STEP_WORK = 250_000
_SPEED_OF_SLOTS = 3  # against a decode
_PASSES_PER_MEMBER = 200
_MOST_CELLS = 2_000_000
_LAST_SIZE = 10
_LARGE = 150  # activities
_WINDOW = 40
_PACKING_SHARE, _PACKING_TRIALS = 0.4, 25


def kernel_calls(project: FlatProject, plan: Plan) -> list[KernelCall]:
    schedule = schedule_of(project, plan)
    calls = [Population(whole_network(project), make_timelines(project), schedule, 1, 0).kernel_call]
    return [*calls, packing.Packing(project, schedule, 0).kernel_call] if _packs(project) else calls


def schedule_of(project: FlatProject, plan: Plan) -> Schedule:
    return Schedule(plan.order, project.stand_in[plan.mode], picks_of(project, plan.chosen), plan.start)


def plan_of(project: FlatProject, schedule: Schedule) -> Plan:
    """Without its times: the decoder starts nothing later."""
    return order_only(Plan(schedule.order, schedule.mode, chosen_routes(project, schedule.pick), schedule.start))


def opening(context: LaneContext, rng: random.Random, *, justify: bool, pack: bool) -> Lane:
    run = _Run(context, rng, justify)
    population = run.population(_LAST_SIZE)
    for _ in range(2):
        yield run.breed(population, 50 * len(context.best.order))
    if pack and _packs(context.project):
        yield from run.pack(0.0)


def lane(context: LaneContext, rng: random.Random, *, justify: bool, pack: bool, windows: bool) -> Lane:
    run, project, size = _Run(context, rng, justify), context.project, len(context.best.order)
    if pack and _packs(project):
        yield from run.pack(_PACKING_SHARE)
    windows, began = windows and justify and size > 1.5 * _WINDOW, context.progress
    large = windows and size > _LARGE
    share = (0.5 if project.nodes.flexible else 0.15) if large else 0.75 if windows else 1.0
    # Near copies of a good schedule would soon take over. But a large project, or a tight deadline, needs their lead.
    afresh = not large and not (len(project.problem.dates.dated) and rng.random() < 0.5)
    population = yield from run.evolve(share, _one_at_a_time(project, context.best) if afresh else None)
    if windows and min(population.best_cost, context.best_cost) < project.problem.ceiling:
        yield from run.reschedule_windows(population, math.inf if large else began + (context.progress - began) / share)


def _one_at_a_time(project: FlatProject, plan: Plan) -> Schedule:
    """Only the plan's routes and modes."""
    schedule, order = schedule_of(project, plan), project.order[np.isin(project.order, plan.order)]
    start, duration = np.zeros_like(plan.start), project.problem.modes.duration[schedule.mode[order]]
    start[order] = np.cumsum(duration) - duration
    return schedule._replace(order=order, start=start)


def _packs(project: FlatProject) -> bool:
    return len(project.nodes.fixed) > _LARGE and packing.suits(project)


class _Run:
    def __init__(self, context: LaneContext, rng: random.Random, justify: bool) -> None:
        self._context, self._rng, self._justify = context, rng, justify
        self._network, self._lines = whole_network(context.project), make_timelines(context.project)
        self._speed = _SPEED_OF_SLOTS if isinstance(self._lines, Slots) else 1

    def population(self, size: int, founder: Schedule | None = None) -> Population:
        founder = founder or schedule_of(self._context.project, self._context.best)
        return Population(self._network, self._lines, founder, size, self._seed(), justify=self._justify)

    def breed(self, population: Population, most: float = math.inf) -> LaneStep:
        context, nodes = self._context, len(self._context.best.order)
        passes = min(self._speed * _STEP_WORK // (nodes + nodes**2 // 1000 + 20), context.quota, most)
        return self._step("genetic algorithm", population.breed(int(passes)), population)

    def evolve(self, share: float, founder: Schedule | None) -> Generator[LaneStep, None, Population]:
        """For a share of what is left of the budget, or less if the largest population cannot use that much."""
        context, began = self._context, self._context.progress
        affordable = max(2.0, share * min(context.passes_left(self._speed), 1e12) / _PASSES_PER_MEMBER)
        first_size = int(max(2, min(affordable, _MOST_CELLS / context.project.nodes.count)))
        length = share * (1 - began) * min(1.0, 3 * first_size / affordable)
        population, spent = self.population(first_size, founder), 0.0
        while spent < 1:
            population.shrink(round(first_size * min(1, _LAST_SIZE / first_size) ** spent))
            yield self.breed(population, affordable * _PASSES_PER_MEMBER / 20)
            spent = max(0.0, context.progress - began) / max(length, 1e-9)
        return population

    def pack(self, share: float) -> Lane:
        """Vary the rule of packing, for as long as that now and then beats the best schedule."""
        context, rule, lowest = self._context, packing.Rule(), math.inf
        packer = packing.Packing(context.project, schedule_of(context.project, context.best), self._seed())
        until, trials, patience = context.progress + share * (1 - context.progress), 0, _PACKING_TRIALS
        while trials < patience and (not trials or context.progress < until):
            tried, trials = rule.varied(self._rng) if trials else rule, trials + 1
            packed = self._justified(packer.schedule(tried))
            if packed.best_cost <= lowest:
                rule, lowest = tried, packed.best_cost
            if packed.best_cost < context.best_cost:
                patience = 3 * trials + _PACKING_TRIALS
            yield self._step("packing", min(2 + packer.draws, context.quota), packed)

    def reschedule_windows(self, held: Population, until: float) -> Lane:
        """Each window of time is a small project for a population of its own. An equal cost is accepted too."""
        context, rng = self._context, self._rng
        effort = min(max((context.passes_left(self._speed) / 400_000) ** 0.5, 0.3), 4.0)
        while context.quota >= 8 and context.progress < until:
            held = self._justified(held.best() if held.best_cost <= context.best_cost else None)
            count = round(_WINDOW * 2 ** rng.uniform(-0.6, 0.6))
            window = Window(self._network, held.best(), held.slack(), count, rng)
            share = len(window.founder.order) / len(context.best.order)
            part = Population(window.network, self._lines, window.founder, int(2 + effort * count / 5), self._seed())
            passes = share * part.breed(int(min(effort * count**2, (context.quota - 6) / share)))
            joined = self._justified(window.joined(part))
            held = joined if joined.best_cost <= held.best_cost else held
            yield self._step("windows", 4 + round(passes), held)

    def _justified(self, schedule: Schedule | None) -> Population:
        population = self.population(1, schedule)
        population.breed(1, keep_modes=True)
        return population

    def _step(self, component: str, passes: int, population: Population) -> LaneStep:
        is_news = population.best_cost < self._context.best_cost
        return LaneStep(component, passes, plan_of(self._context.project, population.best()) if is_news else None)

    def _seed(self) -> int:
        return self._rng.getrandbits(64)
